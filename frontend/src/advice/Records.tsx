import { answer, api, type Fishery, type Schemas } from "../api/client";
import { language, locale, t } from "../language/messages";
import { Field, typed } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { Table } from "../shell/Table";
import { amountOf } from "./amounts";
import { Check } from "./Finding";
import type { Columns } from "./sheet";

interface Props {
  fishery: Fishery;
  desk: Schemas["Desk"];
}

const actions = () => ({
  "": t("Follow the rule"),
  cut: t("Cut what it gives"),
  raise: t("Raise what it gives"),
  close: t("Close the fishery"),
});

interface RecordingProps extends Props {
  asked: Omit<Schemas["NewRecord"], "tac">;
  worked: Schemas["Worked"];
  onRecorded: () => Promise<void>;
}

export function Recording({ fishery, desk, asked, worked, onRecorded }: RecordingProps) {
  const { advised } = worked;
  const { text, field } = useTexts();
  const action = text("action") as keyof ReturnType<typeof actions>;
  const share = action === "close" ? 0 : (typed(text("share"), 100) ?? 0);
  const factor = { "": 1, cut: 1 - share, raise: 1 + share, close: 0 }[action];
  const earlier = desk.kept.filter(({ record }) => record.advised.year === advised.year);
  async function record() {
    const override = action ? { action, share, reason: text("reason") } : undefined;
    const body = { ...asked, tac: advised.tac, effort: advised.effort, override, earlier: earlier.length };
    await answer(
      api.POST("/api/v1/fisheries/{name}/advice", { params: { path: { name: fishery.name } }, body }),
    );
    await onRecorded();
  }
  const about = { tac: factor >= 0 ? amountOf(advised, factor) : "…", year: advised.year };
  return (
    <Form
      class="card"
      label={t("Record the advice")}
      verb={
        earlier[0] ? t("Record {tac} for {year}, in its place", about) : t("Record {tac} for {year}", about)
      }
      labels={{ reason: t("The reason"), share: t("The change") }}
      onSubmit={record}
    >
      <h2>{t("Record the advice")}</h2>
      {advised.exceptional.status !== "clear" && <Check worked={worked} />}
      {earlier[0] && (
        <p role="status">
          {t("{tac} is recorded for {year}. A new record takes its place, and the old one is kept.", {
            tac: amountOf(earlier[0].record),
            year: advised.year,
          })}
        </p>
      )}
      <div class="fields">
        <Field
          label={t("The response")}
          help={t("Leave the rule only in exceptional circumstances.")}
          choices={actions()}
          {...field("action")}
        />
        {(action === "cut" || action === "raise") && (
          <Field label={t("The change")} unit="%" {...field("share")} input={{ required: true }} />
        )}
      </div>
      {action && <Field label={t("The reason")} lines={3} {...field("reason")} />}
    </Form>
  );
}

export function Kept({ fishery, desk: { kept }, onOpen }: Props & { onOpen: (data: Columns) => void }) {
  if (!kept.length) return null;
  return (
    <section class="card" aria-label={t("Recorded advice")}>
      <h2>{t("Recorded advice")}</h2>
      <Table label={t("Recorded advice, the latest first")}>
        <thead>
          <tr>
            {[t("Year"), t("TAC or effort"), t("Rule"), t("Recorded"), t("Its paper and data")].map(
              (heading) => (
                <th key={heading}>{heading}</th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {kept.map(({ id, record: { advised, tac, effort, override, rule_label, by, at } }, place) => (
            <tr key={id}>
              <th scope="row">
                {advised.year}{" "}
                {kept[place - 1]?.record.advised.year === advised.year && (
                  <span class="tag">{t("Replaced")}</span>
                )}
              </th>
              <td class="words">
                {amountOf({ tac, effort })}
                {override && (
                  <span class="help">
                    {t("The rule gave {tac}. Overridden: {reason}", {
                      tac: amountOf(advised),
                      reason: override.reason,
                    })}
                  </span>
                )}
              </td>
              <td class="words">
                {rule_label}
                {advised.adopted_despite?.map((said) => (
                  <span key={said} class="help">
                    {said}
                  </span>
                ))}
              </td>
              <td>
                {new Date(at).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" })}
                {by && <span class="help">{by}</span>}
              </td>
              <td>
                {Object.entries({ docx: t("Word"), html: t("Web page") }).map(([ending, label]) => (
                  <a
                    key={ending}
                    class="quiet"
                    download
                    href={`/api/v1/fisheries/${fishery.name}/advice/${id}/paper.${ending}?language=${language()}`}
                  >
                    {label}
                  </a>
                ))}
                <button type="button" class="quiet" onClick={() => onOpen(advised.data as Columns)}>
                  {t("Start from its data")}
                </button>
              </td>
            </tr>
          ))}
        </tbody>
      </Table>
    </section>
  );
}
