import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import type { Schemas } from "../api/client";
import { t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { Notice } from "../shell/Notice";
import { Measures } from "../verdict/Measures";
import { Objectives } from "../verdict/Objectives";
import { measuresOf } from "../verdict/state";
import { Tradeoff } from "./Board";
import { originOf, RuleName } from "./Card";
import { Adopted, DecisionForm, sectorsOf, VotesOnIt } from "./Decision";
import { Invitation, joined } from "./Door";
import { Fitted } from "./Fitted";
import { Aims, Baseline } from "./Question";
import { Steps } from "./Steps";
import { baselineFirst, Gathering, type InRoom, type Room } from "./useRoom";
import { Key, Tally, turnout, useCompromise } from "./Votes";

// How many fit on one screen.
const OBJECTIVES = 4;
const CARDS = 3;
const ROWS = 5;
const SECTORS = 6;

/** A screen's worth of a list, and the buttons that turn to the rest. */
function usePage<Item>(items: Item[], size: number) {
  const [wanted, setPage] = useState(0);
  const last = Math.max(Math.ceil(items.length / size) - 1, 0);
  const page = Math.min(wanted, last);
  const shown = items.slice(page * size, (page + 1) * size);
  const pager = last > 0 && (
    <div class="pager">
      {t("{first} to {last} of {count}", {
        first: page * size + 1,
        last: page * size + shown.length,
        count: items.length,
      })}
      <button type="button" disabled={page === 0} onClick={() => setPage(page - 1)}>
        {t("Back")}
      </button>
      <button type="button" disabled={page === last} onClick={() => setPage(page + 1)}>
        {t("More")}
      </button>
    </div>
  );
  return [shown, pager] as const;
}

function Opening({ room }: { room: Room }) {
  const [objectives, pager] = usePage(room.objectives, OBJECTIVES);
  return (
    <div class="slide split">
      <Fitted class="card opening">
        <div>
          <Aims objectives={objectives} />
          {pager}
        </div>
        <div>
          <Baseline room={room} />
        </div>
      </Fitted>
      <Invitation room={room} />
    </div>
  );
}

function Rules({ room }: { room: Room }) {
  const every = room.step === "options" ? baselineFirst(room) : room.proposals.toReversed();
  const [rules, pager] = usePage(
    every.filter(({ hidden }) => !hidden),
    CARDS,
  );
  return (
    <div class="slide split">
      <Fitted class="listing" aria-label={t("Proposals")}>
        {rules.map((rule) => (
          <article key={rule.id} class="card" aria-label={rule.name}>
            <h2>
              <span class="name">
                <RuleName rule={rule} />
              </span>
              <span class="origin">{originOf(room, rule)}</span>
            </h2>
            <p class="said">{rule.verdict.headline}</p>
            {rule.by_sector && <p class="by-sector">{rule.by_sector}</p>}
            <Objectives judged={rule.objectives} missedOnly />
            <Measures class="across" verdict={rule.verdict} keys={measuresOf(rule.verdict, true)[0]} />
          </article>
        ))}
      </Fitted>
      <div class="beside">
        <div class="card">
          <div class="enlarged">
            <Tradeoff room={room} />
          </div>
        </div>
        {pager}
      </div>
    </div>
  );
}

function Voting({ room, children }: { room: Room; children?: ComponentChildren }) {
  const [rules, pager] = usePage(room.tally?.order ?? [], ROWS);
  const { button, message, failure, dismiss } = useCompromise(room);
  return (
    <Fitted class="slide card tally">
      <h2 class="verdict words">{room.standing?.heading}</h2>
      <p class="notes words">{room.standing?.notes.join(" ")}</p>
      <Tally room={room} rules={rules} columns={SECTORS} />
      <div class="foot">
        {children ?? button}
        <span>{turnout(room)}</span>
        <Key room={room} />
        {pager}
      </div>
      {(message || failure) && (
        <Dialog title={t("Find a compromise")} onClose={dismiss}>
          <p>{message}</p>
          <Notice failure={failure} />
        </Dialog>
      )}
    </Fitted>
  );
}

function Deciding({ room }: { room: Room }) {
  const [writing, setWriting] = useState(false);
  return (
    <Voting room={room}>
      <button type="button" class="primary" onClick={() => setWriting(true)}>
        {t("Record the decision")}
      </button>
      {writing && (
        <Dialog title={t("Record the decision")} onClose={() => setWriting(false)}>
          <DecisionForm room={room} onDone={() => setWriting(false)} />
        </Dialog>
      )}
    </Voting>
  );
}

function Decided({ room, decision }: { room: Room; decision: Schemas["DecisionInfo"] }) {
  const [sectors, pager] = usePage(sectorsOf(decision), SECTORS);
  return (
    <div class="slide split">
      <Fitted class="card adopted">
        <Adopted room={room} decision={decision} />
      </Fitted>
      <Fitted class="card sectors">
        <VotesOnIt room={room} decision={decision} sectors={sectors} />
        {pager}
      </Fitted>
    </div>
  );
}

/** One screen for each step, which never scrolls. What does not fit is on further pages. */
export function Projector({ fishery, room }: InRoom) {
  const { failure, setProjecting } = useContext(Gathering);
  const decision = room.decisions.at(-1);
  // A class, since with `:has` the browser restyles the whole of every screen whenever an element is added to it.
  useLayoutEffect(() => {
    const app = document.getElementById("app");
    app?.classList.add("projected");
    return () => app?.classList.remove("projected");
  }, []);
  const slides = {
    question: <Opening room={room} />,
    options: <Rules key="options" room={room} />,
    proposals: <Rules key="proposals" room={room} />,
    vote: <Voting room={room} />,
    decision: decision ? <Decided room={room} decision={decision} /> : <Deciding room={room} />,
  };
  return (
    <main class="projector">
      <div class="top">
        <h1 class={room.question.length > 70 ? "long words" : "words"}>{room.question}</h1>
        <p>
          {room.open ? <strong>{t("Code {code}", { code: room.code })}</strong> : t("Ended")}
          <br />
          {joined(room)}
        </p>
      </div>
      {slides[room.step]}
      <div class="bottom">
        <Steps room={room} />
        <button type="button" onClick={() => setProjecting(false)}>
          {t("Leave the projector")}
        </button>
      </div>
      {failure ? <Notice failure={failure} /> : <p class="caveat">{fishery.caveat}</p>}
    </main>
  );
}
