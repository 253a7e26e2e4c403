import type { Evaluation, Fishery, Verdict } from "../api/client";
import { Chart } from "../charts/Chart";
import { Abbreviations, TERMS } from "../help/Term";
import { rich, t } from "../language/messages";
import { EditObjectives } from "../objectives/EditObjectives";
import { useNarrow } from "../shell/useNarrow";
import { Measures } from "../verdict/Measures";
import { Objectives } from "../verdict/Objectives";
import { measuresOf } from "../verdict/state";
import type { Chosen } from "./state";

interface Props {
  fishery: Fishery;
  chosen: Chosen;
  result: Evaluation;
  steady: string;
  onEdited: () => void;
}

/** What lies behind the verdict: the rule in plain words, the other measures, and how it is all judged. */
export function InWords({ fishery, chosen, result, steady, onEdited }: Props) {
  const narrow = useNarrow();
  const verdict = result.verdict as Verdict;
  const { basis, limit } = fishery.reference_points;
  return (
    <div class="in-words">
      <section class="card stack" aria-label={t("The rule in plain words")}>
        <h2>{t("The rule in plain words")}</h2>
        <p class="description">{result.description}</p>
        <p class="help">
          {basis === "msy" || basis === "absolute"
            ? rich(
                "The <tac>TAC</tac> is the total allowable catch. The <limit>limit</limit> of the <spawningStock>spawning stock</spawningStock> is {level}.",
                { ...TERMS, level: fishery.limit_in_words },
              )
            : rich(
                "The <tac>TAC</tac> is the total allowable catch. The <limit>limit</limit> is {limit_share, number, percent} of the <unfished>unfished</unfished> <spawningStock>spawning stock</spawningStock>.",
                { ...TERMS, limit_share: limit as number },
              )}{" "}
          {!Object.keys(chosen.choice.set).length && chosen.base?.source}
        </p>
        <Abbreviations fishery={fishery} />
        <Chart name="diagram" title={t("What it would do")} figure={result.figures.diagram} steady={steady} />
      </section>
      <section class="card stack" aria-label={t("More measures")}>
        <h2>{t("More measures")}</h2>
        <Measures verdict={verdict} keys={measuresOf(verdict, narrow)[1]} class="rows" />
        <div class="heading">
          <h2>{t("Objectives")}</h2>
          <EditObjectives fishery={fishery} onSaved={onEdited} />
        </div>
        <Objectives judged={result.objectives} />
        <h2>{t("How a change is judged")}</h2>
        <p class="help">
          {rich("Each rule is tried on {count, number} simulated <future>futures</future>.", {
            ...TERMS,
            count: result.futures,
          })}{" "}
          {verdict.method} {rich("The yearly change in catch is also called <aav>AAV</aav>.", TERMS)}
        </p>
      </section>
    </div>
  );
}
