import type { Schemas } from "../api/client";
import { t } from "../language/messages";
import { Table } from "../shell/Table";

export function CatchOptions({ title, headings, rows, cells, assumptions }: Schemas["CatchOptions"]) {
  return (
    <section class="card catch-options">
      <h2>{title}</h2>
      <Table label={title}>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {cells.map(([label, ...figures], row) => (
            <tr key={label} class={rows[row]?.key === "rule" ? "advised" : undefined}>
              <th scope="row">{label}</th>
              {figures.map((figure, column) => (
                <td key={headings[column + 1]} class="figure">
                  {figure}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </Table>
      <h3>{t("What the forecast assumed")}</h3>
      <ul>
        {assumptions.map((said) => (
          <li key={said}>{said}</li>
        ))}
      </ul>
    </section>
  );
}
