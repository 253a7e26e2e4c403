import type { Fishery, Schemas } from "../api/client";
import { factorOf, nameOf } from "../controls/values";
import type { Patch } from "../shell/address";
import { labelOf, number, scale, statisticOf } from "../shell/format";
import { Link } from "../shell/Link";
import { Table } from "../shell/Table";
import { Objectives } from "../verdict/Objectives";

type Winner = Schemas["Winner"];

interface Props {
  fishery: Fishery;
  found: Schemas["SearchInfo"];
  winner: Winner;
  /** Missing if Tune cannot show it as it was tried. */
  tune?: Patch;
}

export function Judged({
  trial: { failed = [], close = [] },
  objectives,
}: {
  trial: Winner["found"];
  objectives: string[];
}) {
  const doubtful = objectives.filter((label) => failed.includes(label) || close.includes(label));
  if (!objectives.length) return <>None set</>;
  if (!doubtful.length) return <span class="good">All met</span>;
  return (
    <Objectives
      judged={doubtful.map((label) => ({
        label,
        met: !failed.includes(label),
        close: close.includes(label),
      }))}
    />
  );
}

export function settingsOf(fishery: Fishery, winner: Winner): string {
  const controls = fishery.families[winner.family]?.controls ?? [];
  const settings = controls.flatMap((control) => {
    const value = winner.found.parameters[control.key];
    if (value === undefined) return [];
    const shown = Number((value * factorOf(control)).toPrecision(6));
    return `${nameOf(control)}: ${shown}${factorOf(control) > 1 ? "%" : ""}`;
  });
  return settings.join("; ");
}

export function WinnerCard({ fishery, found, winner, tune }: Props) {
  const fields = new Map<string, "catch" | "risk" | "aav" | "achieved">([
    ["catch_mean", "catch"],
    [found.risk, "risk"],
    ["aav", "aav"],
  ]);
  const sought = statisticOf(fishery, found.statistic);
  const reading = found.plan.reading ?? sought.headline;
  const columns = [...fields].map(([key, field]) => ({ about: statisticOf(fishery, key), field }));
  if (!fields.has(sought.key) || reading !== sought.headline)
    columns.unshift({ about: { ...sought, label: `${sought.label}, ${reading}` }, field: "achieved" });

  return (
    <section class="card winner" aria-label={winner.label || "The result"}>
      <div class="heading">
        <h2>{winner.label || (winner.reached ? "The rule found" : "The nearest rule")}</h2>
        {tune && (
          <Link class="button primary" to={tune}>
            Open in Tune
          </Link>
        )}
      </div>
      <p>{settingsOf(fishery, winner)}</p>
      <Table label={`${winner.label || "The rule"} on both sets of futures`}>
        <thead>
          <tr>
            <th>Tried on</th>
            {columns.map(({ about, field }) => (
              <th key={field} class="figure">
                {labelOf(about)}
              </th>
            ))}
            <th>Objectives</th>
          </tr>
        </thead>
        <tbody>
          {Object.entries({ "The search's futures": winner.found, "Fresh futures": winner.fresh }).map(
            ([label, trial]) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                {columns.map(({ about: { unit }, field }) => (
                  <td key={field} class="figure">
                    {number(trial[field] * scale(unit), unit === "t" ? 0 : unit === "%" ? 1 : 3)}
                    {unit === "%" && "%"}
                  </td>
                ))}
                <td>
                  <Judged trial={trial} objectives={found.objectives} />
                </td>
              </tr>
            ),
          )}
        </tbody>
      </Table>
      <p class="help">
        Risks{found.plan.goal === "worth" && " and catches"} are means over the futures; the rest are medians,
        unless their heading says otherwise.
      </p>
    </section>
  );
}
