import { useContext } from "preact/hooks";
import { Session, useMay } from "../accounts/session";
import { answer, api, type Fishery } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Help } from "../help/Help";
import { MeetingBar } from "../meeting/MeetingBar";
import { Gathering, useRoom } from "../meeting/useRoom";
import { go, plainName, type Query } from "./address";
import { Header } from "./Header";
import { Link, toScreen } from "./Link";
import { Notice } from "./Notice";
import { StrayKeys } from "./StrayKeys";
import { SCREENS, type Screen } from "./screens";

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

function Obstacle({ title, children }: { title: string; children: preact.ComponentChildren }) {
  return (
    <main class="page">
      <div class="card empty">
        <h2>{title}</h2>
        <p>{children}</p>
      </div>
    </main>
  );
}

export function Dashboard({ query }: { query: Query }) {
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
  const key = Object.hasOwn(SCREENS, query.screen ?? "") ? (query.screen as string) : "tune";
  const { View, level, simulates } = SCREENS[key] as Screen;
  const ready = loaded.asked?.[0] === name ? loaded.data : undefined;

  function content() {
    if (!may(level))
      return (
        <Obstacle title="This screen is not open to you">
          It needs the role of {level}, which an administrator can give.{" "}
          <Link to={toScreen(query, "tune")}>Go to Tune</Link>
        </Obstacle>
      );
    if (!ready)
      return (
        <main class="page">
          <Notice failure={loaded.failure}>
            <a href="/">Open the first fishery</a>
          </Notice>
          {!loaded.failure && <p role="status">Loading the fishery…</p>}
        </main>
      );
    if (simulates && !query.job && !room && needsFit(ready.fishery))
      return (
        <Obstacle title="This fishery must be fitted first">
          Its data or models are new. A scientist can fit it on{" "}
          <Link to={toScreen(query, "data")}>its Data screen</Link>.
        </Obstacle>
      );
    return <View key={name} {...ready} query={query} onSavedChange={loaded.reload} />;
  }

  return (
    <Gathering.Provider value={gathering}>
      <Header>
        <select
          aria-label="Fishery"
          value={name}
          onChange={(event) =>
            go({ fishery: event.currentTarget.value, screen: key === "new" ? undefined : query.screen })
          }
        >
          {ready && !fisheries.data?.some((fishery) => fishery.name === name) && (
            <option value={name}>
              {ready.fishery.title}
              {ready.fishery.version && `, version ${ready.fishery.version}`}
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
        <nav aria-label="Screens">
          {Object.entries(SCREENS)
            .filter(([, screen]) => may(screen.level))
            .map(([own, { label }]) => (
              <Link key={own} to={toScreen(query, own)} aria-current={own === key ? "page" : undefined}>
                {label}
              </Link>
            ))}
          {may("stakeholder") && <a href="/docs">API</a>}
        </nav>
        <Help screens={Object.values(SCREENS).filter((screen) => may(screen.level))} />
      </Header>
      {room && <MeetingBar room={room} query={query} {...ready} />}
      <StrayKeys query={query} />
      {simulates &&
        ready?.fishery.warnings.map((warning) => (
          <p key={warning} class="warning banner">
            {warning}
          </p>
        ))}
      {content()}
    </Gathering.Provider>
  );
}
