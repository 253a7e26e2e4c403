import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import icon from "../icon.svg";
import { Tune } from "../tune/Tune";
import { go, link, useAddress } from "./address";
import { Notice } from "./Notice";

const FIRST_FISHERY = "trl";

async function load(name: string) {
  const path = { params: { path: { name } } };
  const [fishery, saved] = await Promise.all([
    answer(api.GET("/api/v1/fisheries/{name}", path)),
    answer(api.GET("/api/v1/fisheries/{name}/rules", path)),
  ]);
  return { fishery, saved };
}

export function App() {
  const query = useAddress();
  const name = query.fishery ?? FIRST_FISHERY;
  const fisheries = useLatest(null, () => answer(api.GET("/api/v1/fisheries")));
  const loaded = useLatest(name, load);
  const ready = loaded.asked === name ? loaded.data : undefined;
  return (
    <>
      <header>
        <h1>
          <img src={icon} alt="" width="24" height="24" />
          hcrlab
        </h1>
        <select
          aria-label="Fishery"
          value={name}
          onChange={(event) => go({ fishery: event.currentTarget.value })}
        >
          {fisheries.data?.map((fishery) => (
            <option key={fishery.name} value={fishery.name}>
              {fishery.title}
            </option>
          ))}
        </select>
        <nav aria-label="Screens">
          <a href={link(query)} aria-current="page">
            Tune
          </a>
          <a href="/docs">API</a>
        </nav>
      </header>
      {ready ? (
        <Tune key={name} {...ready} query={query} onSavedChange={loaded.reload} />
      ) : (
        <main class="page">
          <Notice failure={loaded.failure}>
            <a href="/">Open the first fishery</a>
          </Notice>
          {!loaded.failure && <p role="status">Loading the fishery…</p>}
        </main>
      )}
    </>
  );
}
