import { useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { AssumptionsFold, futuresOf } from "../controls/FuturesControls";
import { EditObjectives, useObjectives } from "../objectives/EditObjectives";
import { go } from "../shell/address";
import { Field, Tick } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Link } from "../shell/Link";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";

export function Start({ fishery, saved, query }: ScreenProps) {
  const fleets = fishery.fleets.length > 1 ? fishery.fleets : ["Fishers"];
  const { text, field } = useTexts({
    sectors: [...fleets, "Managers", "Scientists", "Conservation"].join("\n"),
  });
  const [shortlist, setShortlist] = useState([fishery.default_rule]);
  const objectives = useObjectives(fishery);
  const earlier = useLatest(fishery.name, (name) =>
    answer(api.GET("/api/v1/meetings", { params: { query: { fishery: name } } })),
  );
  const rules = [...saved, ...fishery.presets.filter(({ role }) => role !== "reference")];
  const opening = (id: number) => ({ fishery: fishery.name, screen: "meeting", meeting: String(id) });

  async function start() {
    const sectors = text("sectors")
      .split("\n")
      .filter((line) => line.trim());
    const body = {
      ...futuresOf(fishery, query),
      title: text("title"),
      sectors,
      shortlist: shortlist.map((rule) => ({ rule })),
    };
    go(opening((await answer(api.POST("/api/v1/meetings", { body }))).id));
  }

  return (
    <>
      <Notice failure={earlier.failure} />
      {Boolean(earlier.data?.length) && (
        <section class="card" aria-label="Meetings">
          <h2>Meetings on {fishery.title}</h2>
          {earlier.data?.map(({ id, title, open, adopted, created_at }) => (
            <p key={id}>
              <Link to={opening(id)}>{title}</Link>{" "}
              <span class={open ? "tag running" : "tag"}>{open ? "Open" : "Ended"}</span>{" "}
              <span class="help">
                {when(created_at)}. {adopted && `Adopted: ${adopted}.`}
              </span>
            </p>
          ))}
        </section>
      )}
      <Form class="card" label="Start a meeting" verb="Start the meeting" onSubmit={start}>
        <h2>Start a meeting on {fishery.title}</h2>
        <p>People join from their phones, propose rules, and approve those that they could accept.</p>
        <div class="thirds">
          <div class="stack">
            <Field label="Title" {...field("title")} input={{ required: true, maxLength: 80 }} />
            <Field
              label="Sectors, one to a line"
              help="Each counts alike, however many come from it."
              lines={7}
              {...field("sectors")}
            />
          </div>
          <fieldset>
            <legend>The shortlist</legend>
            {rules.map(({ name, label }) => (
              <Tick
                key={name}
                label={label}
                on={shortlist.includes(name)}
                onChange={(on) =>
                  setShortlist(on ? [...shortlist, name] : shortlist.filter((own) => own !== name))
                }
              />
            ))}
          </fieldset>
          <fieldset>
            <legend>The objectives</legend>
            <ul>
              {objectives.data?.objectives.map(({ label }) => (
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
