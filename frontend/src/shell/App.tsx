import { answer, api, type Fishery } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Compare } from "../compare/Compare";
import { Data } from "../data/Data";
import { NewFishery } from "../data/NewFishery";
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
  data: ["Data", Data],
} as const;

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

export function App() {
  const query = useAddress();
  const name = query.fishery ?? FIRST_FISHERY;
  const loaded = useLatest(name, load);
  const fisheries = useLatest([name, loaded.data?.fishery.version], () =>
    answer(api.GET("/api/v1/fisheries")),
  );
  const isNew = query.screen === "new";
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
          onChange={(event) =>
            go({ fishery: event.currentTarget.value, screen: isNew ? undefined : query.screen })
          }
        >
          {ready && !fisheries.data?.some((fishery) => fishery.name === name) && (
            <option value={name}>
              {ready.fishery.title}, version {ready.fishery.version}
            </option>
          )}
          {fisheries.data?.map((fishery) => (
            <option key={fishery.name} value={fishery.name}>
              {fishery.title}
            </option>
          ))}
        </select>
        <nav aria-label="Screens">
          {Object.entries(SCREENS).map(([key, [label]]) => (
            <Link
              key={key}
              to={toScreen(query, key)}
              aria-current={key === screen && !isNew ? "page" : undefined}
            >
              {label}
            </Link>
          ))}
          <Link to={{ fishery: query.fishery, screen: "new" }} aria-current={isNew ? "page" : undefined}>
            New fishery
          </Link>
          <a href="/docs">API</a>
        </nav>
      </header>
      <StrayKeys query={query} />
      {!isNew &&
        screen !== "data" &&
        ready?.fishery.warnings.map((warning) => (
          <p key={warning} class="warning banner">
            {warning}
          </p>
        ))}
      {isNew ? (
        <NewFishery />
      ) : ready && screen !== "data" && screen !== "jobs" && !query.job && needsFit(ready.fishery) ? (
        <main class="page">
          <div class="card empty">
            <h2>This fishery must be fitted first</h2>
            <p>
              Its data or models are new. <Link to={toScreen(query, "data")}>Open its Data screen</Link> to
              fit it.
            </p>
          </div>
        </main>
      ) : ready ? (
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
