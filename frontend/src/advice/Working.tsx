import type { Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { withUnit } from "../shell/format";
import { Table } from "../shell/Table";

type Advised = Schemas["Advised"];

export const tonnes = (value: number) => `${value.toLocaleString("en", { maximumFractionDigits: 2 })} t`;

const shown = ({ value, unit }: Advised["steps"][number]) =>
  value === null
    ? "none"
    : unit === "t"
      ? tonnes(value)
      : withUnit(value.toLocaleString("en", { maximumSignificantDigits: 4 }).replace("-", "−"), unit).replace(
          " %",
          "%",
        );

export function Result({ advised }: { advised: Advised }) {
  const { year, tac, last_tac, sectors, limits, fallbacks, notes } = advised;
  const change = last_tac ? (100 * tac) / last_tac - 100 : 0;
  return (
    <section class="card" aria-label="The TAC">
      <dl class="facts">
        <div class="tac">
          <dt>The rule's TAC for {year}</dt>
          <dd>{tonnes(tac)}</dd>
        </div>
        {Boolean(last_tac) && (
          <div>
            <dt>Against the last, {tonnes(last_tac as number)}</dt>
            <dd>
              {change ? `${Math.abs(change).toFixed(1)}% ${change > 0 ? "higher" : "lower"}` : "The same"}
            </dd>
          </div>
        )}
        {Object.keys(sectors).length > 1 &&
          Object.entries(sectors).map(([label, share]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{tonnes(share)}</dd>
            </div>
          ))}
      </dl>
      {Object.keys(sectors).length > 1 && <p class="help">It is split by the shares that were simulated.</p>}
      <p>{limits.join(" ") || "None of the rule's limits applied."}</p>
      {[...fallbacks, ...notes].map((said) => (
        <p key={said} class="warning">
          {said}
        </p>
      ))}
    </section>
  );
}

export function Working({ advised, figures }: Schemas["Worked"]) {
  const { verdict, unjudged = [], series = [] } = advised.exceptional;
  return (
    <>
      <section class="card" aria-label="The working">
        <h2>The working</h2>
        <p>{advised.description}</p>
        {figures.trends && <Chart name="trends" title="What the rule sees" figure={figures.trends} />}
        <div class="steps">
          <Table label="Step by step">
            <tbody>
              {advised.steps.map((step) => (
                <tr key={step.label}>
                  <th scope="row">{step.label}</th>
                  <td class="figure">{shown(step)}</td>
                </tr>
              ))}
            </tbody>
          </Table>
        </div>
      </section>
      <section class="card" aria-label="Exceptional circumstances">
        <h2>Is anything exceptional?</h2>
        <p class={series.some(({ flagged }) => flagged.length) ? "warning" : ""}>{verdict}</p>
        {unjudged.map((said) => (
          <p key={said} class="warning">
            {said}
          </p>
        ))}
        {figures.predicted && (
          <Chart
            name="predicted"
            title="New observations, and what the simulations predicted"
            figure={figures.predicted}
          >
            A flag is a reason to look closely, and not in itself a reason to leave the rule.
          </Chart>
        )}
      </section>
    </>
  );
}
