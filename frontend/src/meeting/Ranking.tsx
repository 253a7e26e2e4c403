import type { Schemas } from "../api/client";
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
  const failing = winners.filter(({ objectives }) => objectives.some(({ met }) => met === false));
  return (
    <section class="card stack" aria-label="Ranking by sector">
      <h2 class="verdict words">
        {winners.length
          ? `Most acceptable to all: ${winners.map(({ name }) => name).join(" and ")}${winners.length > 1 ? ", which tie" : ""}`
          : "No one has approved a rule yet"}
      </h2>
      {lowest_share !== null && (
        <p class={lowest_share ? "" : "warning"}>
          {lowest_share
            ? `In every sector that has answered, ${lowest_share === 1 ? "everyone" : `at least ${Math.floor(100 * lowest_share)}%`} could accept it.`
            : "No rule has support in every sector yet, so this is only the nearest."}
        </p>
      )}
      {failing.length > 0 && (
        <p class="warning">{failing.map(({ name }) => name).join(" and ")} does not meet every objective.</p>
      )}
      {silent.length > 0 && <p class="warning">No answer yet from: {silent.join(", ")}.</p>}
      {sectors.length > 0 && (
        <Table label="Approvals by sector">
          <thead>
            <tr>
              <th>Rule</th>
              {sectors.map(({ sector, voters, people }) => (
                <th key={sector}>
                  {sector}
                  <div class="help">
                    {voters} of {people} answered
                  </div>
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
                          <strong>No. {place}</strong>
                        </div>
                      ) : (
                        "–"
                      )}
                      {voters > 0 && `${approvals} of ${voters} accept`}
                      {score !== null && (
                        <div class="score">{number(100 * score)} of 100 by their priorities</div>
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
        The most acceptable rule has the most support in the sector that likes it least, then in the next. So
        each sector counts alike, however many came from it. Priorities settle ties.
      </p>
    </section>
  );
}
