import { useContext, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useAction } from "../api/useAction";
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
  return (
    <section class="card stack decided" aria-label="The decision">
      <h2 class="verdict words">Adopted: {decision.name}</h2>
      <p>{decision.description}</p>
      <p class="words reasons">
        <strong>Reasons:</strong> {decision.reasons}
      </p>
      <p class="help">
        Recorded by {decision.by}, {when(decision.at)}, on{" "}
        {fishery_version ? `version ${fishery_version} of the` : "the bundled"} fishery ({fishery_digest})
        with seed {seed}.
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
          label="Record the decision"
          verb="Record the decision"
          labels={{ proposal: "The rule that is adopted" }}
          onSubmit={record}
        >
          <h2>Record the decision</h2>
          <Field
            label="The rule that is adopted"
            choices={[["", "Choose a rule"], ...rules]}
            {...field("proposal")}
          />
          <Field
            label="The reasons"
            lines={4}
            help="Recording it ends the proposing and approving, and saves the rule for the fishery."
            {...field("reasons")}
          />
        </Form>
      )}
      <section class="card stack" aria-label="The report">
        <h2>The report and the tables</h2>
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
            {room.open ? "End the meeting" : "Open the meeting again"}
          </button>
          {earlier === undefined && (
            <button type="button" onClick={() => setEarlier(room.decisions.length)}>
              Amend the decision…
            </button>
          )}
          <span class="help">
            Once it has ended, its guests can no longer use hcrlab. Everything is kept.
          </span>
        </div>
        <Notice failure={ending.failure} />
      </section>
    </>
  );
}
