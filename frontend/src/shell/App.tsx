import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Compare } from "../compare/Compare";
import icon from "../icon.svg";
import { Jobs } from "../jobs/Jobs";
import { Models } from "../models/Models";
import { Search } from "../search/Search";
import { Tune } from "../tune/Tune";
import { go, useAddress } from "./address";
import { Link, toScreen } from "./Link";
import { Notice } from "./Notice";
import { StrayKeys } from "./StrayKeys";

const FIRST_FISHERY = "trl";
const SCREENS = {
  tune: ["Tune", Tune],
  compare: ["Compare", Compare],
  search: ["Search", Search],
  jobs: ["Jobs", Jobs],
  models: ["Models", Models],
} as const;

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
  const screen = Object.hasOwn(SCREENS, query.screen ?? "") ? (query.screen as keyof typeof SCREENS) : "tune";
  const Screen = SCREENS[screen][1];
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
          onChange={(event) => go({ fishery: event.currentTarget.value, screen: query.screen })}
        >
          {fisheries.data?.map((fishery) => (
            <option key={fishery.name} value={fishery.name}>
              {fishery.title}
            </option>
          ))}
        </select>
        <nav aria-label="Screens">
          {Object.entries(SCREENS).map(([key, [label]]) => (
            <Link key={key} to={toScreen(query, key)} aria-current={key === screen ? "page" : undefined}>
              {label}
            </Link>
          ))}
          <a href="/docs">API</a>
        </nav>
      </header>
      <StrayKeys query={query} />
      {ready ? (
        <Screen key={name} {...ready} query={query} onSavedChange={loaded.reload} />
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
