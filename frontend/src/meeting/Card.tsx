import { useContext } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { Fold } from "../controls/Fold";
import { changes } from "../controls/values";
import { msg, t } from "../language/messages";
import { storing } from "../shell/address";
import { number } from "../shell/format";
import { Link } from "../shell/Link";
import { Measures } from "../verdict/Measures";
import { Objectives } from "../verdict/Objectives";
import { cardMeasuresOf } from "../verdict/state";
import { Gathering, inMeeting, isOpen, type Proposal, type Room, SENDING } from "./useRoom";

type Vote = Schemas["Ballot"]["vote"];

interface Props {
  room: Room;
  rule: Proposal;
}

const CHOICES = { accept: msg("Accept"), reject: msg("Reject") };

export const noAnswer = (room: Room) => (room.began_with_ticks ? t("Not ticked") : t("No answer"));

export const originOf = (room: Room, rule: Proposal) =>
  rule.id === room.baseline ? t("The baseline") : (rule.by ?? t("From the chair"));

export function RuleName({ rule }: { rule: Proposal }) {
  return (
    <>
      <span class="swatch" style={{ borderColor: rule.colour }} />
      {rule.name}
    </>
  );
}

/** A button is lit only once the server has the vote. */
function Ballot({ room, rule }: Props) {
  const { waiting, choose } = useContext(Gathering);
  const { approved = [], rejected = [] } = room.me ?? {};
  const counted = approved.includes(rule.id) ? "accept" : rejected.includes(rule.id) ? "reject" : null;
  const wanted = waiting[`vote ${rule.id}`] as Vote | undefined;
  const cast = (vote: Vote) =>
    choose(`vote ${rule.id}`, vote, (query) =>
      answer(
        api.PUT("/api/v1/meetings/{meeting}/votes/{proposal}", {
          params: { path: { meeting: room.id, proposal: rule.id }, query },
          body: { vote },
        }),
      ),
    );
  const button = (vote: Vote, label: string) => (
    <button
      key={label}
      type="button"
      class={vote ?? "none"}
      aria-pressed={wanted === undefined ? vote === counted : vote === wanted && "mixed"}
      onClick={() => cast(vote)}
    >
      {label}
    </button>
  );
  return (
    <fieldset class="ballot" disabled={!isOpen(room)} aria-label={t("Your vote")}>
      {Object.entries(CHOICES).map(([vote, label]) => button(vote as Vote, t(label)))}
      {button(null, noAnswer(room))}
      <p role="status" class={wanted === undefined ? "help" : "warning"}>
        {wanted === undefined ? counted && t("Counted") : t(SENDING)}
      </p>
    </fieldset>
  );
}

export function Card({ fishery, room, rule }: Props & { fishery: Fishery }) {
  const { choose } = useContext(Gathering);
  const family = fishery.families[rule.family];
  const set = changes(family?.controls ?? [], family?.defaults.parameters ?? {}, rule.parameters);
  const score = room.me?.scores[rule.id];
  const [first, rest] = cardMeasuresOf(rule.verdict);
  const hide = () =>
    choose(`hide ${rule.id}`, null, (query) =>
      answer(
        api.PUT("/api/v1/meetings/{meeting}/proposals/{proposal}", {
          params: { path: { meeting: room.id, proposal: rule.id }, query },
          body: { hidden: !rule.hidden },
        }),
      ),
    );
  return (
    <article class={`card proposal${rule.hidden ? " hidden" : ""}`} aria-label={rule.name}>
      <div class="heading">
        <h2 class="words">
          <RuleName rule={rule} /> {rule.hidden && <span class="tag">{t("Hidden by the chair")}</span>}
        </h2>
        <span class="help words">{originOf(room, rule)}</span>
      </div>
      <p class="said">{rule.verdict.headline}</p>
      {rule.by_sector && <p class="by-sector">{rule.by_sector}</p>}
      <Objectives judged={rule.objectives} missedOnly />
      <Measures class="rows" verdict={rule.verdict} keys={first} />
      {rule.warnings.map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      <Fold title={t("More about this rule")}>
        <p>{rule.description}</p>
        <Measures class="rows" verdict={rule.verdict} keys={rest} />
        <Objectives judged={rule.objectives.filter(({ met }) => met)} />
      </Fold>
      <div class="buttons">
        <Link class="quiet" to={{ ...inMeeting(room), rule: rule.family, ...storing({}, "set.", set) }}>
          {t("Try it in Tune")}
        </Link>
        {score !== undefined && (
          <span class="tag">{t("{score} of 100 by your priorities", { score: number(100 * score) })}</span>
        )}
        <Only level="manager">
          {isOpen(room) && rule.id !== room.baseline && (
            <button type="button" class="quiet" onClick={hide}>
              {rule.hidden ? t("Show") : t("Hide")}
            </button>
          )}
        </Only>
      </div>
      {room.me && !rule.hidden && ["vote", "decision"].includes(room.step) && (
        <Ballot room={room} rule={rule} />
      )}
    </article>
  );
}
