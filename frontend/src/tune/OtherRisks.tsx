import { answer, api, type Verdict } from "../api/client";
import { useLatest } from "../api/useLatest";
import { futuresOf } from "../controls/FuturesControls";
import { t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { againstOf } from "../verdict/state";
import { StatisticsTable } from "./StatisticsTable";
import type { Chosen } from "./state";

interface Props extends ScreenProps {
  chosen: Chosen;
  verdict: Verdict;
  onClose: () => void;
}

/** Every way to count risk, for the rule and the baseline, with how they differ. */
export function OtherRisks({ fishery, query, chosen, verdict, onClose }: Props) {
  const risks = fishery.statistics
    .filter(({ key, suits }) => suits && /^(risk|closure)_/.test(key))
    .sort((a, b) => Number(b.key === verdict.risk) - Number(a.key === verdict.risk));
  const common = { ...futuresOf(fishery, query), figures: [], statistics: risks.map(({ key }) => key) };
  const { data, failure } = useLatest([chosen.choice, againstOf(fishery, query)], (rules) =>
    Promise.all(rules.map((rule) => answer(api.POST("/api/v1/evaluate", { body: { ...common, ...rule } })))),
  );
  return (
    <Dialog title={t("The other ways to count risk")} wide onClose={onClose}>
      <p>
        {t(
          "The first is the one that this fishery is judged by. A share of years is smaller than the chance of ever being low: one low year in twenty is 5% of that future’s years, but makes it a future that has ever been low.",
        )}
      </p>
      <Notice failure={failure} />
      <StatisticsTable
        statistics={risks}
        columns={[
          [t("Your rule"), data?.[0]?.statistics ?? {}],
          [verdict.against, data?.[1]?.statistics ?? {}],
        ]}
      />
    </Dialog>
  );
}
