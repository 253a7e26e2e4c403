import { useContext, useEffect, useState } from "preact/hooks";
import { Chart } from "../charts/Chart";
import { t } from "../language/messages";
import { Link } from "../shell/Link";
import { useNarrow } from "../shell/useNarrow";
import { Card } from "./Card";
import { Priorities } from "./Priorities";
import {
  baselineFirst,
  fleetOf,
  Gathering,
  type InRoom,
  inMeeting,
  isOpen,
  type Room,
  ruleOf,
} from "./useRoom";

/** The figure is asked for only while this is on the page. */
export function Tradeoff({ room }: { room: Room }) {
  const { setPlotted } = useContext(Gathering);
  useEffect(() => {
    setPlotted(true);
    return () => setPlotted(false);
  }, []);
  return <Chart name="tradeoff" title={t("The rules on the table")} figure={room.tradeoff ?? undefined} />;
}

export function Cards({ fishery, room }: InRoom) {
  const [fleet, baseline] = [fleetOf(room), ruleOf(room, room.baseline)?.name];
  const names = {
    sector: (fleet && fishery.sectors[fleet]) ?? t("the whole fishery"),
    baseline: baseline ?? room.proposals[0]?.verdict.against ?? "",
  };
  return (
    <section class="stack" aria-label={t("Proposals")}>
      <p class="words">{t("The catch is for: {sector}. Each rule is set against “{baseline}”.", names)}</p>
      <div class="proposals">
        {baselineFirst(room).map((rule) => (
          <Card key={rule.id} fishery={fishery} room={room} rule={rule} />
        ))}
        {room.me && isOpen(room) && <Priorities fishery={fishery} room={room} />}
      </div>
      <p class="help">{t("{futures}. {caveat}", { futures: room.caption, caveat: fishery.caveat })}</p>
    </section>
  );
}

/** The second and third steps. */
export function Board({ fishery, room }: InRoom) {
  const [opened, setOpened] = useState(false);
  const plotted = !useNarrow() || opened;
  return (
    <>
      {room.step === "proposals" && isOpen(room) && (
        <p>
          <Link class="button primary large" to={inMeeting(room)}>
            {t("Make a rule of your own, and propose it")}
          </Link>
        </p>
      )}
      <div class="board">
        <Cards fishery={fishery} room={room} />
        {plotted ? (
          <div class="card shared">
            <Tradeoff room={room} />
          </div>
        ) : (
          <button type="button" onClick={() => setOpened(true)}>
            {t("Show the rules on a chart")}
          </button>
        )}
      </div>
    </>
  );
}
