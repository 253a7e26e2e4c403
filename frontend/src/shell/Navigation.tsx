import { useMay } from "../accounts/session";
import { explain } from "../help/Term";
import { t } from "../language/messages";
import type { Languages } from "../language/useLanguage";
import type { Query } from "./address";
import { LanguageSelect } from "./Header";
import { Link, toScreen } from "./Link";
import { Menu } from "./Menu";
import { SCREENS, screenOf } from "./screens";
import { useNarrow } from "./useNarrow";

/** Everyone's screens, and then the Workbench. In a narrow window they share one menu. */
export function Navigation({ query, languages }: { query: Query; languages: Languages }) {
  const may = useMay();
  const narrow = useNarrow("menu");
  const [current, { workbench }] = screenOf(query);
  const links = (inWorkbench: boolean) =>
    Object.entries(SCREENS)
      .filter(([, screen]) => may(screen.level) && Boolean(screen.workbench) === inWorkbench)
      .map(([key, { label }]) => (
        <Link key={key} to={toScreen(query, key)} aria-current={key === current ? "page" : undefined}>
          {t(label)}
        </Link>
      ));
  const tools = (
    <>
      {links(true)}
      {may("stakeholder") && <a href="/docs">API</a>}
    </>
  );
  const help = (
    <button type="button" class="ask" onClick={() => explain()}>
      {t("Help")}
    </button>
  );
  return (
    <nav aria-label={t("Screens")}>
      {narrow ? (
        <Menu label={<span class="bars" />} name={t("Menu")} class="last">
          {links(false)}
          {help}
          <LanguageSelect {...languages} />
          <p class="help">{t("Workbench")}</p>
          {tools}
        </Menu>
      ) : (
        <>
          {links(false)}
          <Menu label={t("Workbench")} class={workbench ? "last drops current" : "last drops"}>
            {tools}
          </Menu>
          <LanguageSelect {...languages} />
          {help}
        </>
      )}
    </nav>
  );
}
