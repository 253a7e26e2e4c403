import type { Fishery } from "../api/client";
import { listed, rich, t } from "../language/messages";
import { update } from "../shell/address";
import { asTyped, labelOf, number, scale, statisticOf } from "../shell/format";
import { Table } from "../shell/Table";
import type { Compared } from "./request";

interface Props {
  fishery: Fishery;
  data: Compared;
  /** The pair in the address, which the results may not have caught up with. */
  wanted?: number[];
}

/** A share of futures out of 100, which never rounds "some" to none or "most" to all. */
function inHundred(share: number): string {
  if (share > 1e-9 && share < 0.005) return t("under 1");
  return share < 1 - 1e-9 && share >= 0.995 ? t("over 99") : number(100 * share);
}

export function HeadToHead({ fishery, data: { rows, pair, paired, paired_on }, wanted }: Props) {
  if (!pair) return <p class="help">{t("This needs two rules.")}</p>;
  const [first, second] = pair.map((rule) => rows[rule]?.label);
  const catches = paired.find(({ statistic }) => statistic === "catch_mean");
  return (
    <section aria-label={t("Head to head")}>
      <div class="toolbar">
        {["A", "B"].map((letter, side) => (
          <span class="pair" key={letter}>
            <label for={`rule-${letter}`}>{t("Rule {letter}", { letter })}</label>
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
          {rich("{first} catches more than {second} in {count} of 100 futures.", {
            first: <strong key="first">{first}</strong>,
            second: <strong key="second">{second}</strong>,
            count: inHundred(catches.higher),
          })}
        </p>
      )}
      <Table label={t("Rule A against rule B")}>
        <thead>
          <tr>
            <th>{t("Of 100 futures of {models}", { models: listed(paired_on) })}</th>
            <th class="figure">{t("A higher")}</th>
            <th class="figure">{t("B higher")}</th>
            <th class="figure">{t("Equal")}</th>
            <th class="figure">{t("A less B, on average ± error")}</th>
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
                  {shown(difference)}{" "}
                  {se !== null && `± ${asTyped(Number((se * scale(about.unit)).toPrecision(1)))}`}{" "}
                  {about.unit === "%" && t("points")}
                </td>
              </tr>
            );
          })}
        </tbody>
      </Table>
    </section>
  );
}
