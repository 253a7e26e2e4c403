import type { Fishery, Schemas } from "../api/client";
import { update } from "../shell/address";
import { labelOf, number, scale, statisticOf } from "../shell/format";
import { Table } from "../shell/Table";

interface Props {
  fishery: Fishery;
  data: Schemas["Compared"];
  /** The pair in the address, which the results may not have caught up with. */
  wanted?: number[];
}

/** A share of futures out of 100, which never rounds "some" to none or "most" to all. */
function inHundred(share: number): string {
  if (share > 1e-9 && share < 0.005) return "under 1";
  return share < 1 - 1e-9 && share >= 0.995 ? "over 99" : number(100 * share);
}

export function HeadToHead({ fishery, data: { rows, pair, paired, paired_on }, wanted }: Props) {
  if (!pair) return null;
  const [first, second] = pair.map((rule) => rows[rule]?.label);
  const catches = paired.find(({ statistic }) => statistic === "catch_mean");
  return (
    <section class="card" aria-label="Head to head">
      <h2>Head to head</h2>
      <div class="toolbar">
        {["A", "B"].map((letter, side) => (
          <span class="pair" key={letter}>
            <label for={`rule-${letter}`}>Rule {letter}</label>
            <select
              id={`rule-${letter}`}
              value={(wanted ?? pair)[side]}
              onChange={({ currentTarget: { value } }) =>
                update({ pair: (wanted ?? pair).map((rule, at) => (at === side ? value : rule)).join() })
              }
            >
              {rows.map((row) => (
                <option key={row.number} value={row.number} disabled={Boolean(row.error)}>
                  {row.label}
                </option>
              ))}
            </select>
          </span>
        ))}
      </div>
      {catches && (
        <p class="verdict">
          <strong>{first}</strong> catches more than <strong>{second}</strong> in {inHundred(catches.higher)}{" "}
          of 100 futures.
        </p>
      )}
      <Table label="Rule A against rule B">
        <thead>
          <tr>
            <th>
              Of 100 futures of {paired_on.join(", ")}
              {paired_on.length > 1 && ", pooled"}
            </th>
            <th class="figure">A higher</th>
            <th class="figure">B higher</th>
            <th class="figure">Equal</th>
            <th class="figure">A less B, on average ± error</th>
          </tr>
        </thead>
        <tbody>
          {paired.map(({ statistic, higher, lower, difference, se }) => {
            const about = statisticOf(fishery, statistic);
            const shown = (value: number) =>
              number(value * scale(about.unit), /^[t%]$/.test(about.unit) ? 1 : 3);
            return (
              <tr key={statistic}>
                <th scope="row">{labelOf(about)}</th>
                <td class="figure">{inHundred(higher)}</td>
                <td class="figure">{inHundred(lower)}</td>
                <td class="figure">{inHundred(Math.max(1 - higher - lower, 0))}</td>
                <td class="figure">
                  {shown(difference)} {se !== null && `± ${Number((se * scale(about.unit)).toPrecision(1))}`}{" "}
                  {about.unit === "%" && "points"}
                </td>
              </tr>
            );
          })}
        </tbody>
      </Table>
    </section>
  );
}
