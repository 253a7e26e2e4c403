import { useState } from "preact/hooks";
import { useMay } from "../accounts/session";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { StatisticSelect } from "../controls/StatisticSelect";
import { rich, t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { statisticOf } from "../shell/format";
import { Notice } from "../shell/Notice";
import { type Draft, draftOf, inWords, objectiveOf } from "./draft";

interface Props {
  fishery: Fishery;
  onSaved: () => void;
}

const inPath = (name: string) => ({ params: { path: { name } } });

export const useObjectives = (fishery: Fishery) =>
  useLatest(fishery.name, (name) => answer(api.GET("/api/v1/fisheries/{name}/objectives", inPath(name))));

export function EditObjectives({ fishery, onSaved }: Props) {
  const [open, setOpen] = useState(false);
  if (!useMay()("manager")) return null;
  return (
    <>
      <button type="button" class="link" onClick={() => setOpen(true)}>
        {t("Edit objectives…")}
      </button>
      {open && (
        <Dialog title={t("Objectives")} wide onClose={() => setOpen(false)}>
          <Loaded
            fishery={fishery}
            onSaved={() => {
              setOpen(false);
              onSaved();
            }}
          />
        </Dialog>
      )}
    </>
  );
}

function Loaded(props: Props) {
  const { data, failure } = useObjectives(props.fishery);
  return data ? <Form {...props} stored={data as Schemas["ObjectivesInfo"]} /> : <Notice failure={failure} />;
}

function Form({ fishery, stored, onSaved }: Props & { stored: Schemas["ObjectivesInfo"] }) {
  const drafted = (some: typeof stored.objectives) => some.map((objective) => draftOf(fishery, objective));
  const [drafts, setDrafts] = useState(() => drafted(stored.objectives));
  const saving = useAction();
  const blank = draftOf(fishery, { label: "", statistic: "catch_mean", at_least: 0 });

  function save(event: Event) {
    event.preventDefault();
    saving.run(async () => {
      const objectives = drafts.map((draft, place) => objectiveOf(fishery, draft, place));
      const body = { revision: stored.revision, objectives };
      await answer(api.PUT("/api/v1/fisheries/{name}/objectives", { ...inPath(fishery.name), body }));
      onSaved();
    });
  }

  return (
    <form class="objectives-form" onSubmit={save}>
      <p class="help">
        {t(
          "These apply to everyone who uses this server. With no share of futures, the average over futures is judged. With no years, all that are projected count.",
        )}
      </p>
      {drafts.map((draft, place) => (
        <Fields
          key={place}
          fishery={fishery}
          draft={draft}
          place={place}
          onChange={(next) => setDrafts(drafts.flatMap((old, at) => (at === place ? (next ?? []) : old)))}
        />
      ))}
      <Notice failure={saving.failure} />
      <div class="buttons">
        <button type="submit" class="primary" disabled={saving.busy}>
          {t("Save")}
        </button>
        <button type="button" onClick={() => setDrafts([...drafts, { ...blank, bar: "" }])}>
          {t("Add an objective")}
        </button>
        <button type="button" onClick={() => setDrafts(drafted(stored.shipped))}>
          {t("Back to the fishery’s own")}
        </button>
      </div>
    </form>
  );
}

interface FieldsProps {
  fishery: Fishery;
  draft: Draft;
  place: number;
  onChange: (draft?: Draft) => void;
}

function Fields({ fishery, draft, place, onChange }: FieldsProps) {
  // A name that told of the old numbers would mislead, so any change puts the worded one in its place.
  const change = (patch: Partial<Draft>) => onChange({ ...draft, label: "", ...patch });
  const box = (key: "bar" | "chance" | "first" | "last", label: string, placeholder = "") => (
    <input
      class="number"
      inputMode="decimal"
      aria-label={label}
      placeholder={placeholder}
      value={draft[key]}
      onInput={(event) => change({ [key]: event.currentTarget.value })}
    />
  );
  const choice = (key: "side" | "judged", label: string, options: Record<string, string>) => (
    <select
      aria-label={label}
      value={draft[key]}
      onChange={(event) => change({ [key]: event.currentTarget.value })}
    >
      {Object.entries(options).map(([value, words]) => (
        <option key={value} value={value}>
          {words}
        </option>
      ))}
    </select>
  );
  return (
    <fieldset>
      <legend>{t("Objective {number}", { number: place + 1 })}</legend>
      <StatisticSelect
        label={t("Statistic")}
        statistics={fishery.statistics}
        value={draft.statistic}
        onChange={(statistic) => change({ statistic, bar: "" })}
      />
      <span class="pair">
        {choice("side", t("Direction"), { at_least: t("at least"), at_most: t("at most") })}
        {box("bar", t("Threshold"))} {statisticOf(fishery, draft.statistic).unit}
      </span>
      <span class="pair">
        {rich("in {share} % of futures", { share: box("chance", t("Share of futures")) })}
      </span>
      <span class="pair">
        {rich("from {first} to {last}", {
          first: box("first", t("First year"), t("start")),
          last: box("last", t("Last year"), t("end")),
        })}
      </span>
      {choice("judged", t("Judged on"), {
        pooled: t("on the pooled models"),
        worst: t("on the worst model"),
      })}
      <span class="pair named">
        <input
          aria-label={t("Name")}
          maxLength={200}
          placeholder={inWords(fishery, draft)}
          value={draft.label}
          onInput={(event) => change({ label: event.currentTarget.value })}
        />
        <button type="button" class="quiet" onClick={() => onChange()}>
          {t("Remove")}
        </button>
      </span>
    </fieldset>
  );
}
