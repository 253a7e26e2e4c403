import type { Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { Slider } from "../controls/Slider";
import { Field } from "../shell/Field";
import { capital } from "../shell/format";
import { tonnes } from "./Working";

interface Props {
  found: Schemas["WhatIf"];
  supposed: Schemas["Supposed"];
  indices: string[];
  labels: Record<string, string>;
  suppose: (supposed: Schemas["Supposed"]) => void;
}

export function WhatIf({ found, supposed, indices, labels, suppose }: Props) {
  const { index } = supposed;
  return (
    <section class="card" aria-label="What if">
      <h2>What if it comes in differently?</h2>
      <div class="halves">
        <div class="stack">
          {indices.length > 1 && (
            <Field
              label="The index"
              choices={indices.map((name): [string, string] => [name, capital(labels[name] ?? name)])}
              value={index}
              onChange={(own) => suppose({ index: own })}
            />
          )}
          <Slider
            control={{
              label: `What if the ${labels[index]} of ${found.year} is`,
              help: "Only a trial: the data and the advice stay as they are.",
              low: found.highest / 100,
              high: found.highest,
              step: found.highest / 100,
              minimum: 0,
            }}
            value={supposed.value ?? found.value}
            onChange={(value) => suppose({ index, value })}
          />
          <p role="status">
            The TAC would be <strong>{tonnes(found.tac)}</strong>.
          </p>
        </div>
        <Chart name="what-if" title="The TAC at each value" figure={found.figure} />
      </div>
    </section>
  );
}
