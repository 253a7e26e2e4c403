import { useContext, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useAction } from "../api/useAction";
import { rich, t } from "../language/messages";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { TableDownloads } from "../shell/TableDownloads";
import { Gathering, inRoom, type Room } from "./useRoom";

export function Decided({ room }: { room: Room }) {
  const decision = room.decisions.at(-1);
  if (!decision) return null;
  const { fishery_version, fishery_digest, seed } = decision.provenance;
  const recorded = {
    name: decision.by,
    when: when(decision.at),
    digest: String(fishery_digest),
    seed: String(seed),
  };
  // The record has it in the chair's language, and the board in the reader's.
  const { description } = room.proposals.find(({ id }) => id === decision.proposal) ?? decision;
  return (
    <section class="card stack decided" aria-label={t("The decision")}>
      <h2 class="verdict words">{t("Adopted: {rule}", { rule: decision.name })}</h2>
      <p>{description}</p>
      <p class="words reasons">
        {rich("<b>Reasons:</b> {reasons}", {
          b: (words) => <strong>{words}</strong>,
          reasons: decision.reasons,
        })}
      </p>
      <p class="help">
        {fishery_version
          ? t(
              "Recorded by {name}, {when}, on version {version} of the fishery ({digest}) with seed {seed}.",
              { ...recorded, version: fishery_version },
            )
          : t("Recorded by {name}, {when}, on the bundled fishery ({digest}) with seed {seed}.", recorded)}
      </p>
    </section>
  );
}

export function Decision({ fishery, query, room }: ScreenProps & { room: Room }) {
  const { refresh } = useContext(Gathering);
  const { text, field } = useTexts({}, `decision ${room.id}`);
  // How many decisions there were when this form was opened, so that one made meanwhile is not overwritten.
  const [earlier, setEarlier] = useState(room.decisions.length ? undefined : 0);
  const ending = useAction();
  const rules = room.proposals
    .filter(({ hidden }) => !hidden)
    .map(({ id, name }): [string, string] => [String(id), name]);

  async function record() {
    const body = { proposal: Number(text("proposal")), reasons: text("reasons"), earlier };
    await answer(api.POST("/api/v1/meetings/{meeting}/decisions", { ...inRoom(room), body }));
    await refresh();
    setEarlier(undefined);
  }

  return (
    <>
      {earlier !== undefined && (
        <Form
          class="card"
          label={t("Record the decision")}
          verb={t("Record the decision")}
          labels={{ proposal: t("The rule that is adopted"), reasons: t("The reasons") }}
          onSubmit={record}
        >
          <h2>{t("Record the decision")}</h2>
          <Field
            label={t("The rule that is adopted")}
            choices={[["", t("Choose a rule")], ...rules]}
            {...field("proposal")}
          />
          <Field
            label={t("The reasons")}
            lines={4}
            help={t("Recording it ends the proposing and approving, and saves the rule for the fishery.")}
            {...field("reasons")}
          />
        </Form>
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
          {earlier === undefined && (
            <button type="button" onClick={() => setEarlier(room.decisions.length)}>
              {t("Amend the decision…")}
            </button>
          )}
          <span class="help">
            {t("Once it has ended, its guests can no longer use hcrlab. Everything is kept.")}
          </span>
        </div>
        <Notice failure={ending.failure} />
      </section>
    </>
  );
}
