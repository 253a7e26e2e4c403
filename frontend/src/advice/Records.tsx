import { answer, api, type Fishery, type Schemas } from "../api/client";
import { Field, typed } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Table } from "../shell/Table";
import type { Columns } from "./sheet";
import { tonnes } from "./Working";

interface Props {
  fishery: Fishery;
  desk: Schemas["Desk"];
}

const ACTIONS = {
  "": "Follow the rule",
  cut: "Cut its TAC",
  raise: "Raise its TAC",
  close: "Close the fishery",
};

interface RecordingProps extends Props {
  asked: Omit<Schemas["NewRecord"], "tac">;
  advised: Schemas["Advised"];
  onRecorded: () => Promise<void>;
}

export function Recording({ fishery, desk, asked, advised, onRecorded }: RecordingProps) {
  const { text, field } = useTexts();
  const action = text("action") as keyof typeof ACTIONS;
  const share = action === "close" ? 0 : (typed(text("share"), 100) ?? 0);
  const tac = advised.tac * { "": 1, cut: 1 - share, raise: 1 + share, close: 0 }[action];
  const earlier = desk.kept.filter(({ record }) => record.advised.year === advised.year);
  async function record() {
    const override = action ? { action, share, reason: text("reason") } : undefined;
    const body = { ...asked, tac: advised.tac, override, earlier: earlier.length };
    await answer(
      api.POST("/api/v1/fisheries/{name}/advice", { params: { path: { name: fishery.name } }, body }),
    );
    await onRecorded();
  }
  return (
    <Form
      class="card"
      label="Record the advice"
      verb={`Record ${tac >= 0 ? tonnes(tac) : "it"} for ${advised.year}${earlier[0] ? ", in its place" : ""}`}
      onSubmit={record}
    >
      <h2>Record the advice</h2>
      {earlier[0] && (
        <p role="status">
          {tonnes(earlier[0].record.tac)} is recorded for {advised.year}, and its paper is below. Recording
          again takes its place, and keeps it.
        </p>
      )}
      <div class="fields">
        <Field
          label="The response"
          help="Leave the rule only in exceptional circumstances."
          choices={ACTIONS}
          {...field("action")}
        />
        {(action === "cut" || action === "raise") && (
          <Field label="By" unit="%" {...field("share")} input={{ required: true }} />
        )}
      </div>
      {action && <Field label="The reason" lines={3} {...field("reason")} />}
    </Form>
  );
}

export function Kept({ fishery, desk: { kept }, onOpen }: Props & { onOpen: (data: Columns) => void }) {
  if (!kept.length) return null;
  return (
    <section class="card" aria-label="Recorded advice">
      <h2>Recorded advice</h2>
      <Table label="Recorded advice, the latest first">
        <thead>
          <tr>
            {["Year", "TAC", "Rule", "Recorded", "Its paper and data"].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {kept.map(({ id, record: { advised, tac, override, rule_label, by, at } }, place) => (
            <tr key={id}>
              <th scope="row">
                {advised.year}{" "}
                {kept[place - 1]?.record.advised.year === advised.year && <span class="tag">Replaced</span>}
              </th>
              <td class="words">
                {tonnes(tac)}
                {override && (
                  <span class="help">
                    The rule gave {tonnes(advised.tac)}. Overridden: {override.reason}
                  </span>
                )}
              </td>
              <td class="words">{rule_label}</td>
              <td>
                {when(at)} {by && `by ${by}`}
              </td>
              <td>
                {Object.entries({ docx: "Word", html: "Web page" }).map(([ending, label]) => (
                  <a
                    key={ending}
                    class="quiet"
                    download
                    href={`/api/v1/fisheries/${fishery.name}/advice/${id}/paper.${ending}`}
                  >
                    {label}
                  </a>
                ))}
                <button type="button" class="quiet" onClick={() => onOpen(advised.data as Columns)}>
                  Start from its data
                </button>
              </td>
            </tr>
          ))}
        </tbody>
      </Table>
    </section>
  );
}
