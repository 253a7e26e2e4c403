import { useState } from "preact/hooks";
import type { Evaluation, Verdict } from "../api/client";
import { rich, t } from "../language/messages";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { useNarrow } from "../shell/useNarrow";
import { Measures, spoken } from "../verdict/Measures";
import { Objectives } from "../verdict/Objectives";
import { BaselineSelect, SectorSelect } from "../verdict/Selects";
import { measuresOf } from "../verdict/state";
import { WhatIfSelect } from "../verdict/WhatIfSelect";
import { OtherRisks } from "./OtherRisks";
import type { Chosen } from "./state";
import { useAnnouncement } from "./useAnnouncement";

interface Props extends ScreenProps {
  chosen: Chosen;
  result: Evaluation;
  verdict: Verdict;
  busy: boolean;
}

/** Whether the rule is better than the baseline. Its height holds still, so that nothing jumps during a drag. */
export function Finding({ chosen, result, verdict, busy, ...props }: Props) {
  const { fishery, query } = props;
  const narrow = useNarrow();
  const [risks, showRisks] = useState(false);
  const [first] = measuresOf(verdict, narrow);
  const announced = useAnnouncement(busy ? undefined : spoken(verdict, first));
  const baseline = (
    <BaselineSelect key="baseline" {...props} label={verdict.against} current={chosen.choice} />
  );
  const whatIf = <WhatIfSelect fishery={fishery} query={query} />;
  const against = (
    <div class="against">
      <div>
        {verdict.overall === "baseline"
          ? rich("Move a slider to see if you can beat the baseline: {baseline}", { baseline })
          : rich("Your rule against the one to beat, the baseline: {baseline}", { baseline })}
      </div>
      <Sources fishery={fishery} brief />
      {!narrow && whatIf}
    </div>
  );
  const labelled = (key: string, label: string) =>
    key === verdict.risk ? (
      <button
        type="button"
        class="term"
        title={t("The other ways to count risk")}
        onClick={() => showRisks(true)}
      >
        {label}
      </button>
    ) : (
      label
    );
  return (
    <>
      <section
        class={`finding ${verdict.overall}`}
        style={{ "--objectives": result.objectives.length }}
        aria-label={t("The verdict")}
      >
        <div class="headline">
          <h1 style={{ "--letters": verdict.headline.length }}>{verdict.headline}</h1>
          <SectorSelect fishery={fishery} query={query} />
          {narrow && whatIf}
        </div>
        {!narrow && against}
        <Measures verdict={verdict} keys={first} class={narrow ? "rows" : "cards"} labelled={labelled} />
        <Objectives judged={result.objectives} />
        <p class="unseen" role="status">
          {announced}
        </p>
      </section>
      {(narrow || result.warnings.length > 0) && (
        <div class="caveats">
          {narrow && against}
          {result.warnings.length > 0 && <p class="warning">{result.warnings.join(" ")}</p>}
        </div>
      )}
      {risks && <OtherRisks {...props} chosen={chosen} verdict={verdict} onClose={() => showRisks(false)} />}
    </>
  );
}
