import { useContext, useEffect } from "preact/hooks";
import { Session, useMay } from "../accounts/session";
import { answer, api, type Fishery, unreachable } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Help } from "../help/Help";
import { rich, t } from "../language/messages";
import type { Languages } from "../language/useLanguage";
import { MeetingBar } from "../meeting/MeetingBar";
import { Gathering, useRoom } from "../meeting/useRoom";
import { go, plainName, type Query } from "./address";
import { Header } from "./Header";
import { Link, toScreen } from "./Link";
import { Navigation } from "./Navigation";
import { Notice } from "./Notice";
import { StrayKeys } from "./StrayKeys";
import { SCREENS, screenOf } from "./screens";

const FIRST_FISHERY = "trl";

async function load(name: string) {
  const path = { params: { path: { name } } };
  const [fishery, saved] = await Promise.all([
    answer(api.GET("/api/v1/fisheries/{name}", path)),
    answer(api.GET("/api/v1/fisheries/{name}/rules", path)),
  ]);
  return { fishery, saved };
}

const needsFit = ({ oms, unfitted }: Fishery) =>
  oms.some(({ name, set }) => set === "reference" && unfitted.includes(name));

/** Without leaving a mark in the address, which holds the state. */
function skip(event: Event) {
  event.preventDefault();
  const target = document.querySelector<HTMLElement>(".panel [type=range]") ?? document.querySelector("main");
  if (target?.tagName === "MAIN") target.tabIndex = -1;
  target?.focus();
}

function Obstacle({ title, children }: { title: string; children: preact.ComponentChildren }) {
  return (
    <main class="page">
      <div class="card empty">
        <h1>{title}</h1>
        <p>{children}</p>
      </div>
    </main>
  );
}

export function Dashboard({ query, languages }: { query: Query; languages: Languages }) {
  const { me } = useContext(Session);
  const may = useMay();
  const seats = me.seats.filter(({ open }) => open);
  const name = query.fishery ?? (me.level === "guest" ? seats[0]?.fishery : undefined) ?? FIRST_FISHERY;
  // A chair may step out of a meeting, and is then in one only by its link.
  const seat = may("manager") ? undefined : seats.find(({ fishery }) => fishery === plainName(name));
  const gathering = useRoom(Number(query.meeting) || seat?.meeting);
  const { room } = gathering;
  // A decision saves a rule, and a chair may show one that was saved after this page was opened.
  const loaded = useLatest([name, room?.decisions.length ?? 0, room?.screen.rule ?? ""] as const, ([own]) =>
    load(own),
  );
  const fisheries = useLatest([name, loaded.data?.fishery.version], () =>
    answer(api.GET("/api/v1/fisheries")),
  );
  const [key, { label, level, simulates, workbench, load: loadView }] = screenOf(query);
  const view = useLatest(key, () => loadView().catch(unreachable));
  const View = view.asked === key ? view.data : undefined;
  const ready = loaded.asked?.[0] === name ? loaded.data : undefined;

  useEffect(() => {
    document.title = [t(label), ready?.fishery.title, "hcrlab"].filter(Boolean).join(" · ");
  }, [key, ready?.fishery.title]);

  function content() {
    const linkTo = (screen: string) => (words: preact.ComponentChildren) => (
      <Link to={toScreen(query, screen)}>{words}</Link>
    );
    if (!may(level))
      return (
        <Obstacle title={t("This screen is not open to you")}>
          {rich("It needs a higher role, which an administrator can give. <link>Go to Tune</link>", {
            link: linkTo("tune"),
          })}
        </Obstacle>
      );
    if (!ready || !View)
      return (
        <main class="page">
          <Notice failure={loaded.failure ?? view.failure}>
            <a href="/">{t("Open the first fishery")}</a>
          </Notice>
          {!loaded.failure && <p role="status">{t("Loading the fishery…")}</p>}
        </main>
      );
    if (simulates && !query.job && !room && needsFit(ready.fishery))
      return (
        <Obstacle title={t("This fishery must be fitted first")}>
          {rich("Its data or models are new. A scientist can fit it on <link>its Data screen</link>.", {
            link: linkTo("data"),
          })}
        </Obstacle>
      );
    return (
      <>
        {workbench && <h1 class="unseen">{label}</h1>}
        <View key={name} {...ready} query={query} onSavedChange={loaded.reload} />
      </>
    );
  }

  return (
    <Gathering.Provider value={gathering}>
      {/* biome-ignore lint/a11y/useValidAnchor: a skip link is announced as a link */}
      <a class="skip" href="#main" onClick={skip}>
        {key === "tune" ? t("Skip to the sliders") : t("Skip to the content")}
      </a>
      <Header>
        <select
          aria-label={t("Fishery")}
          value={name}
          onChange={(event) =>
            go({ fishery: event.currentTarget.value, screen: key === "new" ? undefined : query.screen })
          }
        >
          {ready && !fisheries.data?.some((fishery) => fishery.name === name) && (
            <option value={name}>
              {ready.fishery.version
                ? t("{title}, version {version}", {
                    title: ready.fishery.title,
                    version: ready.fishery.version,
                  })
                : ready.fishery.title}
            </option>
          )}
          {fisheries.data
            ?.filter((own) => may("stakeholder") || own.name === name || own.name !== plainName(name))
            .map((fishery) => (
              <option key={fishery.name} value={fishery.name}>
                {fishery.title}
              </option>
            ))}
        </select>
        <Navigation query={query} languages={languages} />
      </Header>
      <Help
        here={screenOf(query)[1]}
        screens={Object.values(SCREENS).filter((screen) => may(screen.level))}
        fishery={ready?.fishery}
      />
      {room && <MeetingBar room={room} query={query} />}
      <StrayKeys query={query} />
      {simulates &&
        ready?.fishery[workbench ? "warnings" : "alerts"].map((warning) => (
          <p key={warning} class="warning banner">
            {warning}
          </p>
        ))}
      {content()}
    </Gathering.Provider>
  );
}
