import { useContext } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api, type Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import { Fold } from "../controls/Fold";
import { Slider } from "../controls/Slider";
import { StatisticSelect } from "../controls/StatisticSelect";
import { changes } from "../controls/values";
import { msg, t } from "../language/messages";
import { EditObjectives } from "../objectives/EditObjectives";
import { storing } from "../shell/address";
import { Tick } from "../shell/Field";
import { number, statisticOf } from "../shell/format";
import { Link } from "../shell/Link";
import { Objectives } from "../verdict/Objectives";
import { Gathering, inMeeting, inRoom, type Proposal, type Room } from "./useRoom";

interface Props {
  fishery: Fishery;
  room: Room;
}

const SENDING = msg("Sending. Not confirmed yet");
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
          {rule.name} {rule.hidden && <span class="tag">{t("Hidden by the chair")}</span>}
        </h3>
        <span class="help words">{rule.by ?? t("The shortlist")}</span>
      </div>
      <dl class="facts">
        {rule.measures.map(({ statistic, label, value, unit }) => (
          <div key={statistic} data-statistic={statistic}>
            <dt>{label}</dt>
            <dd>
              <strong>{value}</strong> {unit}
            </dd>
          </div>
        ))}
      </dl>
      {rule.objectives.some(({ met }) => !met) ? (
        <Objectives judged={rule.objectives} missedOnly />
      ) : (
        rule.objectives.length > 0 && <p class="good">{t("Meets every objective")}</p>
      )}
      <Fold title={t("In plain words")}>
        <p>{rule.description}</p>
        <Objectives judged={rule.objectives.filter(({ met }) => met)} />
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
              label={t("I could accept this")}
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
            {wanted === undefined ? approved && t("Counted") : t(SENDING)}
          </span>
        )}
        {score !== undefined && (
          <span class="tag">{t("{score} of 100 by your priorities", { score: number(100 * score) })}</span>
        )}
        <Link class="quiet" to={{ ...inMeeting(room), rule: rule.family, ...storing({}, "set.", set) }}>
          {t("Try it in Tune")}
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
              {rule.hidden ? t("Show") : t("Hide")}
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
  // A weight that was given to another risk still counts, so it keeps its slider.
  const risk = Object.keys(weights).find((key) => key.startsWith("risk_")) ?? room.risk;
  const labels = {
    catch_mean: t("A large catch"),
    [risk]: t("A safe stock"),
    aav: t("A steady catch"),
    ...(sector && { [sector.key]: t("My sector's outcome") }),
  };
  return (
    <fieldset class="card" disabled={!isOpen(room)} aria-label={t("What matters to me")}>
      <h2>{t("What matters to me")}</h2>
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
          label={t("My sector's outcome is")}
          statistics={sectors}
          value={sector.key}
          onChange={(key) => {
            const { [sector.key]: weight = 0, ...rest } = weights;
            set({ ...rest, [key]: weight });
          }}
        />
      )}
      <p role="status" class="help">
        {waiting.priorities ? t(SENDING) : Object.keys(weights).length > 0 && t("Counted")}
      </p>
    </fieldset>
  );
}

export function Board({ fishery, room }: Props) {
  const { refresh } = useContext(Gathering);
  return (
    <div class="board">
      <div class="card shared">
        <Chart name="tradeoff" title={t("The rules on the table")} figure={room.tradeoff}>
          {isOpen(room) && <Link to={inMeeting(room)}>{t("Make a rule of your own, and propose it")}</Link>}
          {isOpen(room) && <EditObjectives fishery={fishery} onSaved={refresh} />}
        </Chart>
      </div>
      <section class="stack" aria-label={t("Proposals")}>
        {room.me && isOpen(room) && (
          <p>{t("Tick every rule that you could accept, {name}.", { name: room.me.name })}</p>
        )}
        {room.proposals.map((rule) => (
          <Card key={rule.id} fishery={fishery} room={room} rule={rule} />
        ))}
        {room.me && <Priorities fishery={fishery} room={room} />}
        <p class="help">{t("{futures}. {caveat}", { futures: room.caption, caveat: fishery.caveat })}</p>
      </section>
    </div>
  );
}
