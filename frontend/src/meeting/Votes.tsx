import { useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { listed, t } from "../language/messages";
import { number } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Table } from "../shell/Table";
import { Cards } from "./Board";
import { noAnswer, RuleName } from "./Card";
import { type InRoom, inRoom, isOpen, type Room, ruleOf } from "./useRoom";

type Votes = Schemas["Votes"];
const KINDS = ["accept", "reject", "no_answer"] as const;

const labelsOf = (room: Room) => ({ accept: t("Accept"), reject: t("Reject"), no_answer: noAnswer(room) });

/** The counts that are not zero, each with its own sign, over a bar of their shares. */
export function Count({ room, votes }: { room: Room; votes: Votes }) {
  const labels = labelsOf(room);
  return (
    <div class="count">
      <div class="numbers">
        {KINDS.map((kind) => (
          <span key={kind} class={votes[kind] ? kind : "unseen"}>
            <span class="unseen">{labels[kind]} </span>
            {votes[kind]}{" "}
          </span>
        ))}
      </div>
      <div class="shares">
        {KINDS.map((kind) => (
          <span key={kind} class={kind} style={{ flexGrow: votes[kind] }} />
        ))}
      </div>
    </div>
  );
}

export function Key({ room }: { room: Room }) {
  return (
    <p class="count numbers signs">
      {Object.entries(labelsOf(room)).map(([kind, label]) => (
        <span key={kind} class={kind}>
          {label}
        </span>
      ))}
    </p>
  );
}

const votesOf = (given: Schemas["Support"][]): Votes => ({
  accept: given.reduce((sum, support) => sum + support.approvals, 0),
  reject: given.reduce((sum, support) => sum + support.rejections, 0),
  no_answer: given.reduce((sum, support) => sum + support.unanswered, 0),
});

interface TallyProps {
  room: Room;
  rules: number[];
  /** With more sectors than this, they share one column, beside the names of those that are against. */
  columns?: number;
}

export function Tally({ room, rules, columns = Infinity }: TallyProps) {
  const sectors = room.tally?.sectors ?? [];
  const apart = sectors.length <= columns;
  function cells(id: number) {
    const given = sectors.map(({ ranking }) => ranking.find(({ rule }) => rule === id) as Schemas["Support"]);
    const against = sectors.filter((_, place) =>
      ["divided", "against", "rejects"].includes(given[place]?.stance ?? ""),
    );
    if (!apart)
      return (
        <>
          <td>
            <Count room={room} votes={votesOf(given)} />
          </td>
          <td>
            <div class="clamped">{listed(against.map(({ sector }) => sector))}</div>
          </td>
        </>
      );
    return given.map((support, place) => (
      <td key={place} class={support.stance}>
        <Count room={room} votes={votesOf([support])} />
        {support.score !== null && (
          <div class="help score">
            {t("{score} of 100 by their priorities", { score: number(100 * support.score) })}
          </div>
        )}
      </td>
    ));
  }
  return (
    <Table label={t("The votes by sector")}>
      <thead>
        <tr>
          <th>{t("Rule")}</th>
          {(apart
            ? sectors.map(({ sector }) => sector)
            : [t("Everyone"), t("Sectors against, or evenly divided")]
          ).map((name) => (
            <th key={name}>
              <div class="clamped">{name}</div>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rules
          .flatMap((id) => ruleOf(room, id) ?? [])
          .map((rule) => (
            <tr key={rule.id}>
              <th scope="row">
                <div class="name">
                  <RuleName rule={rule} />
                </div>
                <div class="flags">
                  {rule.id === room.baseline && <span>{t("The baseline")} </span>}
                  {rule.verdict.missed.length > 0 && (
                    <span class="bad">
                      {t("{count, plural, one {Misses one objective} other {Misses # objectives}}", {
                        count: rule.verdict.missed.length,
                      })}
                    </span>
                  )}
                </div>
              </th>
              {cells(rule.id)}
            </tr>
          ))}
      </tbody>
    </Table>
  );
}

export const turnout = ({ tally, present }: Room) =>
  t("{voters} of {people} have voted", {
    voters: tally?.sectors.reduce((sum, { voters }) => sum + voters, 0) ?? 0,
    people: present,
  });

/** The button, and what came of pressing it. */
export function useCompromise(room: Room) {
  const action = useAction();
  const [message, setMessage] = useState("");
  async function find() {
    setMessage("");
    setMessage((await answer(api.POST("/api/v1/meetings/{meeting}/compromise", inRoom(room)))).message);
  }
  const button = isOpen(room) && (
    <button
      type="button"
      class={room.standing?.agreed ? "" : "primary"}
      disabled={action.busy}
      onClick={() => action.run(find)}
    >
      {action.busy ? t("Searching…") : t("Find a compromise")}
    </button>
  );
  return { button, message, failure: action.failure, dismiss: () => [setMessage(""), action.clear()] };
}

export function Standing({ room }: { room: Room }) {
  const compromise = useCompromise(room);
  if (!room.standing || !room.tally) return null;
  return (
    <section class="card stack tally" aria-label={t("The votes by sector")}>
      <h2 class="verdict words">{room.standing.heading}</h2>
      {room.standing.notes.map((note) => (
        <p key={note} class="words">
          {note}
        </p>
      ))}
      <div class="heading">
        <div class="buttons">
          {compromise.button}
          {turnout(room)}
        </div>
        <Key room={room} />
      </div>
      <p role="status">{compromise.message}</p>
      <Notice failure={compromise.failure} />
      {room.tally.sectors.length > 0 && <Tally room={room} rules={room.tally.order} />}
      <p class="help">
        {t(
          "A rule has a sector when most of those in it who answered accept the rule. The rule with the most sectors comes first, so each counts alike, however many came from it.",
        )}
      </p>
    </section>
  );
}

/** The fourth step. */
export function Vote({ fishery, room }: InRoom) {
  return (
    <>
      <Standing room={room} />
      {room.me && isOpen(room) && (
        <p class="words">
          {t("Accept every rule that you could live with, {name}. No answer is not a rejection.", {
            name: room.me.name,
          })}
        </p>
      )}
      <Cards fishery={fishery} room={room} />
    </>
  );
}
