import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { futuresOf } from "../controls/FuturesControls";
import type { Query } from "./address";
import { download } from "./download";
import { Notice } from "./Notice";

const FORMATS = { xlsx: "Excel", csv: "CSV", docx: "Word", html: "Web page" };

interface Props {
  fishery: Fishery;
  query: Query;
  /** By default the saved rules, under the assumptions in the address. */
  rules?: Schemas["RuleChoice"][];
  job?: number;
}

export function TableDownloads({ fishery, query, rules, job }: Props) {
  const action = useAction();
  const fetchTable = (ending: string) =>
    job === undefined
      ? api.POST("/api/v1/table.{ending}", {
          params: { path: { ending } },
          body: { ...futuresOf(fishery, query), rules },
          parseAs: "blob",
        })
      : api.GET("/api/v1/jobs/{id}/table.{ending}", {
          params: { path: { id: job, ending } },
          parseAs: "blob",
        });
  const stem = `${fishery.name}${job === undefined ? "" : `-job-${job}`}-performance`;
  return (
    <span class="buttons">
      <span class="help">{action.busy ? "Making the file…" : "Download the performance table:"}</span>
      {Object.entries(FORMATS).map(([ending, label]) => (
        <button
          key={ending}
          type="button"
          aria-label={`Download the performance table as ${label}`}
          disabled={action.busy}
          onClick={() =>
            action.run(async () => download(await answer(fetchTable(ending)), `${stem}.${ending}`))
          }
        >
          {label}
        </button>
      ))}
      <Notice failure={action.failure} />
    </span>
  );
}
