import { useContext } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api, type Fishery, type Summary } from "../api/client";
import { Chart } from "../charts/Chart";
import { Fold } from "../controls/Fold";
import { Slider } from "../controls/Slider";
import { StatisticSelect } from "../controls/StatisticSelect";
import { changes } from "../controls/values";
import { EditObjectives } from "../objectives/EditObjectives";
import { VerdictList } from "../objectives/Verdict";
import { storing } from "../shell/address";
import { Tick } from "../shell/Field";
import { headline, number, statisticOf, withUnit } from "../shell/format";
import { Link } from "../shell/Link";
import { Gathering, inMeeting, inRoom, type Proposal, type Room } from "./useRoom";

interface Props {
  fishery: Fishery;
  room: Room;
}

const SHORT = ["Average catch", "Risk of ending below the limit", "Catch swings", "Stock at the end"];
const PRIORITIES = { catch_mean: "A large catch", risk_limit_ever: "A safe stock", aav: "A steady catch" };
const SENDING = "Sending. Not confirmed yet";
const isOpen = (room: Room) => room.open && !room.decisions.length;

function Card({ fishery, room, rule }: Props & { rule: Proposal }) {
  const { waiting, choose } = useContext(Gathering);
  const path = { meeting: room.id, proposal: rule.id };
  const family = fishery.families[rule.family];
  const set = changes(family?.controls ?? [], family?.defaults.parameters ?? {}, rule.parameters);
  const approved = room.me?.approved.includes(rule.id) ?? false;
  const wanted = waiting[`approve ${rule.id}`] as boolean | undefined;
  const score = room.me?.scores[rule.id];
  return (
    <article
      class={`card proposal${rule.hidden ? " hidden" : approved ? " approved" : ""}`}
      aria-label={rule.name}
    >
      <div class="heading">
        <h3 class="words">
          <span class="swatch" style={{ borderColor: rule.colour }} />
          {rule.name} {rule.hidden && <span class="tag">Hidden by the chair</span>}
        </h3>
        <span class="help words">{rule.by ?? "The shortlist"}</span>
      </div>
      <dl class="facts">
        {["catch_mean", "risk_limit_final", "aav", "ssb_final_over_k"].map((key, place) => {
          const about = statisticOf(fishery, key);
          return (
            <div key={key}>
              <dt>{SHORT[place]}</dt>
              <dd>{withUnit(headline(about, rule.statistics[key] as Summary), about.unit)}</dd>
            </div>
          );
        })}
      </dl>
      <Fold
        title="In plain words"
        note={`Meets ${rule.objectives.filter(({ met }) => met).length} of ${rule.objectives.length} objectives`}
      >
        <p>{rule.description}</p>
        <VerdictList verdicts={rule.objectives} />
      </Fold>
      {rule.warnings.map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      <div class="buttons">
        {room.me && !rule.hidden && (
          <fieldset disabled={!isOpen(room)}>
            <Tick
              label="I could accept this"
              on={wanted ?? approved}
              pending={wanted !== undefined}
              onChange={(on) =>
                choose(`approve ${rule.id}`, on, (query) =>
                  answer(
                    api.PUT("/api/v1/meetings/{meeting}/approvals/{proposal}", {
                      params: { path, query },
                      body: { approved: on },
                    }),
                  ),
                )
              }
            />
          </fieldset>
        )}
        {room.me && !rule.hidden && (
          <span role="status" class={wanted === undefined ? "help" : "warning"}>
            {wanted === undefined ? approved && "Counted" : SENDING}
          </span>
        )}
        {score !== undefined && <span class="tag">{number(100 * score)} of 100 by your priorities</span>}
        <Link class="quiet" to={{ ...inMeeting(room), rule: rule.family, ...storing({}, "set.", set) }}>
          Try it in Tune
        </Link>
        <Only level="manager">
          {isOpen(room) && (
            <button
              type="button"
              class="quiet"
              onClick={() =>
                choose(`hide ${rule.id}`, null, (query) =>
                  answer(
                    api.PUT("/api/v1/meetings/{meeting}/proposals/{proposal}", {
                      params: { path, query },
                      body: { hidden: !rule.hidden },
                    }),
                  ),
                )
              }
            >
              {rule.hidden ? "Show" : "Hide"}
            </button>
          )}
        </Only>
      </div>
    </article>
  );
}

function Priorities({ fishery, room }: Props) {
  const { waiting, choose } = useContext(Gathering);
  const weights = (waiting.priorities ?? room.me?.priorities ?? {}) as Record<string, number>;
  const sectors = fishery.statistics.filter(
    ({ key, better }) => /^(catch_mean_|value_mean|cpue_.+_mean$)/.test(key) && better !== "neither",
  );
  const sector = sectors.find(({ key }) => key in weights) ?? sectors[0];
  const set = (next: Record<string, number>) =>
    choose("priorities", next, async (query) => {
      await answer(
        api.PUT("/api/v1/meetings/{meeting}/priorities", {
          params: { ...inRoom(room).params, query },
          body: { weights: next },
        }),
      );
      await new Promise((resolve) => setTimeout(resolve, 500)); // each one reaches every screen in the room
    });
  const labels = { ...PRIORITIES, ...(sector && { [sector.key]: "My sector's outcome" }) };
  return (
    <fieldset class="card" disabled={!isOpen(room)} aria-label="What matters to me">
      <h2>What matters to me</h2>
      {Object.entries(labels).map(([key, label]) => (
        <Slider
          key={key}
          control={{
            label,
            help: statisticOf(fishery, key).label,
            low: 0,
            high: 100,
            step: 5,
            minimum: 0,
            maximum: 100,
          }}
          value={weights[key] ?? 0}
          onChange={(weight) => set({ ...weights, [key]: weight ?? 0 })}
        />
      ))}
      {sector && (
        <StatisticSelect
          label="My sector's outcome is"
          statistics={sectors}
          value={sector.key}
          onChange={(key) => {
            const { [sector.key]: weight = 0, ...rest } = weights;
            set({ ...rest, [key]: weight });
          }}
        />
      )}
      <p role="status" class="help">
        {waiting.priorities ? SENDING : Object.keys(weights).length > 0 && "Counted"}
      </p>
    </fieldset>
  );
}

export function Board({ fishery, room }: Props) {
  const { refresh } = useContext(Gathering);
  return (
    <div class="board">
      <div class="card shared">
        <Chart name="tradeoff" title="The rules on the table" figure={room.tradeoff}>
          <span>Lines show 90% of futures for the catch, and the error of the risk.</span>
          {isOpen(room) && <Link to={inMeeting(room)}>Make a rule of your own, and propose it</Link>}
          {isOpen(room) && <EditObjectives fishery={fishery} onSaved={refresh} />}
        </Chart>
      </div>
      <section class="stack" aria-label="Proposals">
        {room.me && isOpen(room) && <p>Tick every rule that you could accept, {room.me.name}.</p>}
        {room.proposals.map((rule) => (
          <Card key={rule.id} fishery={fishery} room={room} rule={rule} />
        ))}
        {room.me && <Priorities fishery={fishery} room={room} />}
        <p class="help">
          {room.caption}. {fishery.caveat}
        </p>
      </section>
    </div>
  );
}
