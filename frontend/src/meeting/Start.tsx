import { useState } from "preact/hooks";
import { answer, api, type RuleInfo } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Fold } from "../controls/Fold";
import { AssumptionsFold, futuresOf } from "../controls/FuturesControls";
import { listed, t } from "../language/messages";
import { EditObjectives, useObjectives } from "../objectives/EditObjectives";
import { go } from "../shell/address";
import { Field, Tick } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Link } from "../shell/Link";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";

export function Start({ fishery, saved, query }: ScreenProps) {
  const fleets = fishery.fleets.length > 1 ? fishery.fleets : [t("Fishers")];
  const { text, field } = useTexts({
    sectors: [...fleets, t("Managers"), t("Scientists"), t("Conservation")].join("\n"),
  });
  const [shortlist, setShortlist] = useState<string[]>([]);
  const objectives = useObjectives(fishery);
  const earlier = useLatest(fishery.name, (name) =>
    answer(api.GET("/api/v1/meetings", { params: { query: { fishery: name } } })),
  );
  const rules = [...saved, ...fishery.presets.filter(({ role }) => role !== "reference")];
  const baseline = rules.find(({ name }) => name === fishery.baseline);
  const others = rules.filter((rule) => rule !== baseline);
  const main = others.filter((rule) => rule.featured || saved.includes(rule));
  const rest = others.filter((rule) => !main.includes(rule));
  const isListed = ({ name }: RuleInfo) => shortlist.includes(name);
  const tick = (rule: RuleInfo) => (
    <Tick
      key={rule.name}
      label={rule.label}
      on={isListed(rule)}
      onChange={(on) =>
        setShortlist(on ? [...shortlist, rule.name] : shortlist.filter((name) => name !== rule.name))
      }
    />
  );
  const opening = (id: number) => ({ fishery: fishery.name, screen: "meeting", meeting: String(id) });

  async function start() {
    const sectors = text("sectors")
      .split("\n")
      .filter((line) => line.trim());
    const body = {
      ...futuresOf(fishery, query),
      title: text("title"),
      question: text("question"),
      sectors,
      shortlist: [{ rule: fishery.baseline }, ...shortlist.map((rule) => ({ rule }))],
    };
    go(opening((await answer(api.POST("/api/v1/meetings", { body }))).id));
  }

  return (
    <>
      <Notice failure={earlier.failure} />
      {Boolean(earlier.data?.length) && (
        <section class="card" aria-label={t("Meetings")}>
          <h2>{t("Meetings on {fishery}", { fishery: fishery.title })}</h2>
          {earlier.data?.map(({ id, title, open, adopted, created_at }) => (
            <p key={id}>
              <Link to={opening(id)}>{title}</Link>{" "}
              <span class={open ? "tag running" : "tag"}>{open ? t("Under way") : t("Ended")}</span>{" "}
              <span class="help">
                {adopted
                  ? t("{when}. Adopted: {rule}.", { when: when(created_at), rule: adopted })
                  : when(created_at)}
              </span>
            </p>
          ))}
        </section>
      )}
      <Form
        class="card"
        label={t("Start a meeting")}
        verb={t("Start the meeting")}
        labels={{
          title: t("Title"),
          question: t("The question"),
          sectors: t("Sectors"),
          shortlist: t("The shortlist"),
        }}
        onSubmit={start}
      >
        <h2>{t("Start a meeting on {fishery}", { fishery: fishery.title })}</h2>
        <p>{t("People join from their phones, propose rules, and vote on them.")}</p>
        <div class="thirds">
          <div class="stack">
            <Field label={t("Title")} {...field("title")} input={{ required: true, maxLength: 80 }} />
            <Field
              label={t("The question")}
              help={t("If you leave it empty: which rule should set the TAC?")}
              {...field("question")}
              input={{ maxLength: 200 }}
            />
            <Field
              label={t("Sectors, one to a line")}
              help={t("Each counts alike, however many come from it.")}
              lines={7}
              {...field("sectors")}
            />
          </div>
          <fieldset>
            <legend>{t("The shortlist")}</legend>
            <p class="words">
              {t("The baseline is always an option: {rule}.", { rule: baseline?.label ?? "" })}
            </p>
            {main.map(tick)}
            {rest.length > 0 && (
              <Fold title={t("Other rules")} note={listed(rest.filter(isListed).map(({ label }) => label))}>
                {rest.map(tick)}
              </Fold>
            )}
          </fieldset>
          <fieldset>
            <legend>{t("The objectives")}</legend>
            <ul>
              {objectives.data?.labels.map((label) => (
                <li key={label}>{label}</li>
              ))}
            </ul>
            <p>
              <EditObjectives fishery={fishery} onSaved={objectives.reload} />
            </p>
            <AssumptionsFold fishery={fishery} query={query} />
          </fieldset>
        </div>
      </Form>
    </>
  );
}
