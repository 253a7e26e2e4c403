import { Fragment } from "preact";
import { useEffect } from "preact/hooks";
import { Session } from "../accounts/session";
import { Welcome } from "../accounts/Welcome";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { language } from "../language/messages";
import { useLanguage } from "../language/useLanguage";
import { useAddress } from "./address";
import { Dashboard } from "./Dashboard";
import { Header, LanguageSelect } from "./Header";
import { Notice } from "./Notice";
import { screenOf } from "./screens";

/** Finds out who is here, and shows the dashboard only to someone who may use it. */
export function App() {
  const query = useAddress();
  const { data: me, failure, reload } = useLatest(null, () => answer(api.GET("/api/v1/me")));
  useEffect(() => {
    addEventListener("stranger", reload);
    return () => removeEventListener("stranger", reload);
  }, []);
  const languages = useLanguage(Boolean(screenOf(query)[1].workbench) && me?.level !== "anyone");
  if (!languages.ready) return <Header />;
  const known = me && me.level !== "anyone" && !query.join;
  return (
    <Fragment key={language()}>
      {!known && (
        <Header>
          <LanguageSelect {...languages} />
        </Header>
      )}
      {me ? (
        <Session.Provider value={{ me, refresh: reload }}>
          {known ? (
            <Dashboard key={me.level} query={query} languages={languages} />
          ) : (
            <Welcome code={query.join} />
          )}
        </Session.Provider>
      ) : (
        <main class="page">
          <Notice failure={failure} />
        </main>
      )}
    </Fragment>
  );
}
