import type { Schemas } from "../api/client";
import { listed, t } from "../language/messages";
import { number } from "../shell/format";
import { Table } from "../shell/Table";
import type { Room } from "./useRoom";

export function Ranking({ room }: { room: Room }) {
  const { sectors, best, lowest_share } = room.tally as Schemas["Tally"];
  const rules = room.proposals
    .filter(({ hidden }) => !hidden)
    .toSorted((a, b) => Number(best.includes(b.id)) - Number(best.includes(a.id)));
  const winners = rules.filter(({ id }) => best.includes(id));
  const silent = sectors.filter(({ voters }) => !voters).map(({ sector }) => sector);

  return (
    <section class="card stack" aria-label={t("Ranking by sector")}>
      <h2 class="verdict words">
        {winners.length
          ? t(
              "{count, plural, one {Most acceptable to all: {rules}} other {Most acceptable to all: {rules}, which tie}}",
              { count: winners.length, rules: listed(winners.map(({ name }) => name)) },
            )
          : t("No one has approved a rule yet")}
      </h2>
      {lowest_share !== null && (
        <p class={lowest_share ? "" : "warning"}>
          {lowest_share === 1
            ? t("In every sector that has answered, everyone could accept it.")
            : lowest_share
              ? t("In every sector that has answered, at least {share}% could accept it.", {
                  share: Math.floor(100 * lowest_share),
                })
              : t("No rule has support in every sector yet, so this is only the nearest.")}
        </p>
      )}
      {winners.flatMap(({ id, name, objectives }) =>
        objectives
          .filter(({ met }) => met === false)
          .map(({ label }) => (
            <p key={`${id} ${label}`} class="warning words">
              {t("{rule} misses an objective: {objective}", { rule: name, objective: label })}
            </p>
          )),
      )}
      {silent.length > 0 && (
        <p class="warning">{t("No answer yet from: {sectors}.", { sectors: listed(silent) })}</p>
      )}
      {sectors.length > 0 && (
        <Table label={t("Approvals by sector")}>
          <thead>
            <tr>
              <th>{t("Rule")}</th>
              {sectors.map(({ sector, voters, people }) => (
                <th key={sector}>
                  {sector}
                  <div class="help">{t("{voters} of {people} answered", { voters, people })}</div>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rules.map(({ id, name, colour }) => (
              <tr key={id}>
                <th scope="row">
                  <span class="swatch" style={{ borderColor: colour }} />
                  {name}
                </th>
                {sectors.map(({ sector, ranking, voters }) => {
                  const { approvals, share, score } = ranking.find(
                    ({ rule }) => rule === id,
                  ) as Schemas["Support"];
                  const place =
                    1 + ranking.findIndex((own) => own.approvals === approvals && own.score === score);
                  return (
                    <td key={sector} style={{ background: `rgb(0 114 178 / ${30 * (share ?? 0)}%)` }}>
                      {voters > 0 || score !== null ? (
                        <div>
                          <strong>{t("No. {place}", { place })}</strong>
                        </div>
                      ) : (
                        "–"
                      )}
                      {voters > 0 && t("{approvals} of {voters} accept", { approvals, voters })}
                      {score !== null && (
                        <div class="score">
                          {t("{score} of 100 by their priorities", { score: number(100 * score) })}
                        </div>
                      )}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </Table>
      )}
      <p class="help">
        {t(
          "The most acceptable rule has the most support in the sector that likes it least, then in the next. So each sector counts alike, however many came from it. Priorities settle ties.",
        )}
      </p>
    </section>
  );
}
