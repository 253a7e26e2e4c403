import { useEffect } from "preact/hooks";
import { Session } from "../accounts/session";
import { Welcome } from "../accounts/Welcome";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { useAddress } from "./address";
import { Dashboard } from "./Dashboard";
import { Header } from "./Header";
import { Notice } from "./Notice";

/** Finds out who is here, and shows the dashboard only to someone who may use it. */
export function App() {
  const query = useAddress();
  const { data: me, failure, reload } = useLatest(null, () => answer(api.GET("/api/v1/me")));
  useEffect(() => {
    addEventListener("stranger", reload);
    return () => removeEventListener("stranger", reload);
  }, []);
  const known = me && me.level !== "anyone" && !query.join;
  return (
    <>
      {!known && <Header />}
      {me ? (
        <Session.Provider value={{ me, refresh: reload }}>
          {known ? <Dashboard key={me.level} query={query} /> : <Welcome code={query.join} />}
        </Session.Provider>
      ) : (
        <main class="page">
          <Notice failure={failure} />
        </main>
      )}
    </>
  );
}
