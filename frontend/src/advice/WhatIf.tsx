import type { Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { Slider } from "../controls/Slider";
import { rich, t } from "../language/messages";
import { Field } from "../shell/Field";
import { capital } from "../shell/format";
import { amountOf, setsEffort } from "./amounts";

interface Props {
  found: Schemas["WhatIf"];
  supposed?: Schemas["Supposed"];
  indices: string[];
  labels: Record<string, string>;
  suppose: (supposed: Schemas["Supposed"]) => void;
}

export function WhatIf({ found, supposed, indices, labels, suppose }: Props) {
  const index = supposed && indices.includes(supposed.index) ? supposed.index : found.index;
  const amount = { tac: <strong>{amountOf(found)}</strong> };
  return (
    <section class="card" aria-label={t("What if")}>
      <h2>{t("What if it comes in differently?")}</h2>
      <div class="halves">
        <div class="stack">
          {indices.length > 1 && (
            <Field
              label={t("The index")}
              choices={indices.map((name): [string, string] => [name, capital(labels[name] ?? name)])}
              value={index}
              onChange={(own) => suppose({ index: own })}
            />
          )}
          <Slider
            control={{
              label: t("What if the {series} of {year} is", {
                series: labels[index] ?? index,
                year: found.year,
              }),
              help: t("Only a trial: the data and the advice stay as they are."),
              low: found.highest / 100,
              high: found.highest,
              step: found.highest / 100,
              minimum: 0,
            }}
            value={(index === supposed?.index ? supposed.value : undefined) ?? found.value}
            onChange={(value) => suppose({ index, value })}
          />
          <p role="status">
            {setsEffort(found)
              ? rich("The effort limit would be {tac}.", amount)
              : rich("The TAC would be {tac}.", amount)}
          </p>
        </div>
        <Chart name="what-if" title={t("The advice at each value")} figure={found.figure} />
      </div>
    </section>
  );
}
