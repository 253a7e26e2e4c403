import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { futuresOf } from "../controls/FuturesControls";
import { msg, t } from "../language/messages";
import type { Query } from "./address";
import { download } from "./download";
import { Menu } from "./Menu";
import { Notice } from "./Notice";

const BRIEFS = {
  "brief.docx": [msg("Brief, for Word"), msg("Two pages to table: the finding, the options and the plots")],
  "brief.html": [msg("Brief, as a web page"), msg("The same two pages, to read or print")],
};

const FORMATS = {
  ...BRIEFS,
  xlsx: ["Excel", msg("A workbook of every statistic, pooled and by model")],
  csv: ["CSV", msg("A row for each rule, model and statistic")],
  docx: ["Word", msg("Tables for a meeting paper")],
  html: [msg("Report"), msg("One web page with the plots, which works offline and prints")],
  slick: ["Slick", msg("For the Slick viewer, in R")],
  "flr.csv": ["FLR", msg("FLR's long table, with a row for each future")],
};

interface Props {
  fishery: Fishery;
  query: Query;
  /** By default the saved rules, under the assumptions in the address. */
  rules?: Schemas["RuleChoice"][];
  /** The rule on screen, which a brief is about in place of those. */
  subject?: Schemas["RuleChoice"];
  /** A meeting whose rules are to be run under those assumptions. */
  board?: number;
  /** A baseline, which is added to live rules as Compare adds it. */
  against?: Schemas["BaselineChoice"];
  /** A fleet's key, for whose catch a report's finding is. */
  sector?: string;
  job?: number;
  meeting?: number;
}

/** What Compare is showing, so that the file shows the same. */
function viewOf(query: Query) {
  if (query.screen !== "compare") return {};
  const listed = (text?: string) => text?.split(",").filter(Boolean);
  // An empty list would not be sent, so no rule ticked is said with a number that no rule has.
  const chosen = query.chosen === "" ? [-1] : listed(query.chosen)?.map(Number);
  const draw = Number(query.draw) || undefined;
  return { columns: listed(query.columns), om: query.view, chosen, across: query.x, up: query.y, draw };
}

export function TableDownloads(props: Props) {
  const { fishery, query, subject, board, against, sector, job, meeting } = props;
  const action = useAction();
  const [kind, id] = meeting === undefined ? ["job", job] : ["meeting", meeting];
  function fetchTable(ending: string) {
    const rules = subject && ending in BRIEFS ? [subject] : props.rules;
    const view = { ...viewOf(query), sector };
    const baseline = against && { against: against.rule, against_set: JSON.stringify(against.set) };
    return id === undefined
      ? api.POST("/api/v1/table.{ending}", {
          params: { path: { ending }, query: view },
          body: { ...futuresOf(fishery, query), rules, against, meeting: board },
          parseAs: "blob",
        })
      : api.GET(`/api/v1/${kind}s/{id}/table.{ending}` as "/api/v1/jobs/{id}/table.{ending}", {
          params: { path: { id, ending }, query: { ...view, ...baseline } as never },
          parseAs: "blob",
        });
  }
  const stem = `${fishery.name}${id === undefined ? "" : `-${kind}-${id}`}-performance`;
  return (
    <div class="buttons">
      <Menu label={action.busy ? t("Making the file…") : t("Download")} class="drops downloads">
        {Object.entries(FORMATS).map(([ending, [label = "", about = ""]]) => (
          <button
            key={ending}
            type="button"
            aria-label={
              ending in BRIEFS
                ? t(label)
                : t("Download the performance table as {format}", { format: t(label) })
            }
            disabled={action.busy}
            onClick={() =>
              action.run(async () => download(await answer(fetchTable(ending)), `${stem}.${ending}`))
            }
          >
            {t(label)} <span class="help">{t(about)}</span>
          </button>
        ))}
      </Menu>
      <Notice failure={action.failure} />
    </div>
  );
}
