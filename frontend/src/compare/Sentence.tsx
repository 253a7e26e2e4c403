import { useContext } from "preact/hooks";
import { useJobs } from "../jobs/Jobs";
import { rich, t } from "../language/messages";
import { Gathering } from "../meeting/useRoom";
import { update } from "../shell/address";
import type { ScreenProps } from "../shell/screen";
import { BaselineSelect } from "../verdict/Selects";
import type { Compared } from "./request";

/** What is compared, against what, and on which models. Each is chosen where it stands. */
export function Sentence({ data, meeting, ...props }: ScreenProps & { data?: Compared; meeting?: number }) {
  const { fishery, saved, query } = props;
  const { room } = useContext(Gathering);
  const jobs = useJobs(fishery.name, 200).data?.filter(
    ({ status, kind }) => status === "done" && kind === "projection",
  );
  const rules = (
    <select
      key="rules"
      class="inline"
      aria-label={t("The rules to compare")}
      value={query.job ?? (room && meeting === undefined ? "saved" : "")}
      onChange={({ currentTarget: { value } }) =>
        update({
          job: Number(value) ? value : undefined,
          source: value === "saved" ? value : undefined,
          ...{ chosen: undefined, view: undefined, pair: undefined, level: undefined },
        })
      }
    >
      {room && <option value="">{t("This meeting's rules")}</option>}
      <option value={room ? "saved" : ""}>
        {saved.length ? t("The saved rules") : t("The fishery's main rules")}
      </option>
      {jobs?.map(({ id, name }) => (
        <option key={id} value={id}>
          {t("Job {id}: {name}", { id: String(id), name })}
        </option>
      ))}
    </select>
  );
  const models = (
    <select
      key="models"
      class="inline"
      aria-label={t("The models")}
      value={query.view ?? ""}
      onChange={(event) => update({ view: event.currentTarget.value || undefined })}
    >
      <option value="">{t("the main models together")}</option>
      <option value="worst">{t("the worst main model for each figure")}</option>
      {data?.oms.map((om) => {
        const named = { om, label: fishery.oms.find(({ name }) => name === om)?.label ?? om };
        return (
          <option key={om} value={om}>
            {data.pooled_oms.includes(om)
              ? t("{om} alone: {label}", named)
              : t("{om} alone, a robustness test: {label}", named)}
          </option>
        );
      })}
    </select>
  );
  const label = data?.scorecard.baseline?.card.verdict?.against;
  const baseline = <BaselineSelect key="baseline" {...props} label={label} />;
  return (
    <div>{rich("{rules} against the baseline, {baseline} on {models}", { rules, baseline, models })}</div>
  );
}
