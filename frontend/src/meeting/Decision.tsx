import { useContext, useState } from "preact/hooks";
import { useMay } from "../accounts/session";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { rich, t } from "../language/messages";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { TableDownloads } from "../shell/TableDownloads";
import { Cards } from "./Board";
import { Gathering, inRoom, type Room, ruleOf } from "./useRoom";
import { Count, Key, Standing } from "./Votes";

interface Made {
  room: Room;
  decision: Schemas["DecisionInfo"];
}

function Exceptions({ title, said }: { title: string; said: string[] }) {
  if (!said.length) return null;
  return (
    <div class="notice exceptions" role="status">
      <p class="words">
        <strong>{title}</strong> {said.join(" ")}
      </p>
    </div>
  );
}

export function Adopted({ room, decision }: Made) {
  // The record has it in the chair's language, and the board in the reader's.
  const { name, description } = ruleOf(room, decision.proposal) ?? decision;
  return (
    <>
      <h2 class="verdict words">{t("Adopted: {rule}", { rule: name })}</h2>
      <Exceptions title={t("Adopted as an exception.")} said={decision.exceptions} />
      <p class="words reasons">
        {rich("<b>Reasons:</b> {reasons}", {
          b: (words) => <strong>{words}</strong>,
          reasons: decision.reasons,
        })}
      </p>
      <p class="described">{description}</p>
    </>
  );
}

export const sectorsOf = ({ votes = [], proposal }: Made["decision"]) =>
  Object.entries(votes.find((option) => option.proposal === proposal)?.sectors ?? {});

/** As they were recorded. A decision from before there were rejections has them only in words. */
export function VotesOnIt({ room, decision, sectors }: Made & { sectors: ReturnType<typeof sectorsOf> }) {
  if (!decision.votes?.length)
    return (
      <>
        <h2>{t("Who could accept it")}</h2>
        <p class="words described">{decision.support.join("; ")}</p>
        <p>{t("A rule could only be ticked then, so one that was not ticked was not rejected.")}</p>
      </>
    );
  return (
    <>
      <h2>{t("The votes on it")}</h2>
      {sectors.length ? <Key room={room} /> : <p>{t("No one was asked.")}</p>}
      <dl class="by-sector">
        {sectors.map(([sector, votes]) => (
          <div key={sector}>
            <dt class="words clamped">{sector}</dt>
            <dd>
              <Count room={room} votes={votes} />
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function Decided({ room, decision }: Made) {
  const { fishery_version, fishery_digest, seed } = decision.provenance;
  const recorded = {
    name: decision.by,
    when: when(decision.at),
    digest: String(fishery_digest),
    seed: String(seed),
  };
  return (
    <section class="card halves" aria-label={t("The decision")}>
      <div class="stack">
        <Adopted room={room} decision={decision} />
        <p class="help">
          {fishery_version
            ? t(
                "Recorded by {name}, {when}, on version {version} of the fishery ({digest}) with seed {seed}.",
                { ...recorded, version: fishery_version },
              )
            : t("Recorded by {name}, {when}, on the bundled fishery ({digest}) with seed {seed}.", recorded)}
        </p>
      </div>
      <div class="stack">
        <VotesOnIt room={room} decision={decision} sectors={sectorsOf(decision)} />
      </div>
    </section>
  );
}

export function DecisionForm({ room, onDone }: { room: Room; onDone: () => void }) {
  const { refresh } = useContext(Gathering);
  const { text, field } = useTexts({}, `decision ${room.id}`);
  // How many decisions there were when this form was opened, so that one made meanwhile is not overwritten.
  const [earlier] = useState(room.decisions.length);
  const rules = (room.tally?.order ?? []).flatMap((id) => ruleOf(room, id) ?? []);
  const proposal = Number(text("proposal"));
  const exceptions = room.standing?.exceptions[proposal] ?? [];
  const verb = exceptions.length ? t("Adopt it as an exception") : t("Record the decision");

  async function record() {
    const warned_of = room.tally?.sectors
      .filter(({ ranking }) => ranking.some(({ rule, stance }) => rule === proposal && stance === "rejects"))
      .map(({ sector }) => sector);
    const body = { proposal, reasons: text("reasons"), earlier, warned_of };
    await answer(api.POST("/api/v1/meetings/{meeting}/decisions", { ...inRoom(room), body }));
    await refresh();
    onDone();
  }

  return (
    <Form
      label={t("Record the decision")}
      verb={verb}
      labels={{ proposal: t("The rule that is adopted"), reasons: t("The reasons") }}
      onSubmit={record}
    >
      <Field
        label={t("The rule that is adopted")}
        choices={[
          ["", t("Choose a rule")],
          ...rules.map(({ id, name }): [string, string] => [String(id), name]),
        ]}
        {...field("proposal")}
      />
      <Exceptions title={t("This would be an exception.")} said={exceptions} />
      <Field
        label={exceptions.length ? t("Why it is adopted all the same") : t("The reasons")}
        lines={4}
        help={
          exceptions.length
            ? t("The exception and this reason will stand on page one of the record, and of every TAC paper.")
            : t("Recording it ends the proposing and voting, and saves the rule for the fishery.")
        }
        {...field("reasons")}
      />
    </Form>
  );
}

/** The fifth step. */
export function Decision(props: ScreenProps & { room: Room }) {
  const { fishery, room } = props;
  const chairing = useMay()("manager");
  const decision = room.decisions.at(-1);
  return (
    <>
      {decision && <Decided room={room} decision={decision} />}
      {chairing ? (
        <Closing {...props} />
      ) : (
        !decision && (
          <p>{t("The chair is about to record the decision. Until then you can change your votes.")}</p>
        )
      )}
      {room.me && <Cards fishery={fishery} room={room} />}
    </>
  );
}

function Closing({ fishery, query, room }: ScreenProps & { room: Room }) {
  const { refresh } = useContext(Gathering);
  const [writing, setWriting] = useState(!room.decisions.length);
  const ending = useAction();
  return (
    <>
      {writing && (
        <section class="card stack">
          <h2>{t("Record the decision")}</h2>
          <DecisionForm room={room} onDone={() => setWriting(false)} />
        </section>
      )}
      <section class="card stack" aria-label={t("The report")}>
        <h2>{t("The report and the tables")}</h2>
        <TableDownloads fishery={fishery} query={query} meeting={room.id} />
        <div class="buttons">
          <button
            type="button"
            onClick={() =>
              ending.run(() =>
                answer(
                  api.PUT("/api/v1/meetings/{meeting}/open", { ...inRoom(room), body: { open: !room.open } }),
                ).then(refresh),
              )
            }
          >
            {room.open ? t("End the meeting") : t("Open the meeting again")}
          </button>
          {!writing && (
            <button type="button" onClick={() => setWriting(true)}>
              {t("Amend the decision…")}
            </button>
          )}
          <span class="help">
            {t("Once it has ended, its guests can no longer use hcrlab. Everything is kept.")}
          </span>
        </div>
        <Notice failure={ending.failure} />
      </section>
      <Standing room={room} />
    </>
  );
}
