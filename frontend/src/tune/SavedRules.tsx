import { useState } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api, type Evaluation, type RuleInfo } from "../api/client";
import { useAction } from "../api/useAction";
import { t } from "../language/messages";
import { update } from "../shell/address";
import { Confirm } from "../shell/Dialog";
import { labelOf, statisticOf } from "../shell/format";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { Table } from "../shell/Table";
import { TableDownloads } from "../shell/TableDownloads";
import { againstOf, headlinesOf, pinning } from "../verdict/state";
import { SummaryCell } from "./StatisticsTable";
import { type Chosen, choosing } from "./state";

interface Props extends ScreenProps {
  chosen: Chosen;
  result: Evaluation;
}

const numberOf = (rule: RuleInfo) => Number(rule.name.split(":")[1]);

export function SavedRules({ fishery, saved, query, chosen, result, onSavedChange }: Props) {
  const [doomed, setDoomed] = useState<RuleInfo>();
  const deleting = useAction();
  const rows = [
    ...saved,
    ...fishery.presets.filter(({ role, standard }) => role === "reference" && !standard),
  ];

  const remove = (rule: RuleInfo) =>
    deleting.run(async () => {
      const path = { name: fishery.name, number: numberOf(rule) };
      await answer(api.DELETE("/api/v1/fisheries/{name}/rules/{number}", { params: { path } }));
      update({
        ...(query.rule === rule.name && choosing(query, undefined)),
        ...(query.pin === rule.name && pinning(query)),
      });
      setDoomed(undefined);
      onSavedChange();
    });

  return (
    <section class="card saved-rules" aria-label={t("Saved rules")}>
      <div class="heading">
        <h2>{t("Saved rules")}</h2>
        <Only level="manager">
          <TableDownloads
            fishery={fishery}
            query={query}
            rules={saved.length ? undefined : [chosen.choice]}
            subject={chosen.choice}
            against={againstOf(fishery, query)}
            sector={result.verdict?.sector ?? undefined}
          />
        </Only>
      </div>
      {saved.length === 0 && (
        <p class="help">
          {t("Nothing is saved yet: press Save to keep a rule.")}{" "}
          <Only level="manager">{t("Until then, the download has the rule on screen.")}</Only>
        </p>
      )}
      <Table label={t("Saved and reference rules")}>
        <thead>
          <tr>
            <th>{t("Rule")}</th>
            {headlinesOf(fishery).map((key) => (
              <th key={key} class="figure">
                {labelOf(statisticOf(fishery, key))}
              </th>
            ))}
            <th class="figure">{t("Actions")}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((rule) => {
            const other = result.others.find(({ name, role }) => name === rule.name && role !== "pinned");
            const action = (verb: string, act: () => void) => (
              <button type="button" class="quiet" aria-label={`${verb}: ${rule.label}`} onClick={act}>
                {verb}
              </button>
            );
            return (
              <tr key={rule.name}>
                <th scope="row" title={rule.description}>
                  <span class={`swatch ${rule.role}`} style={{ borderColor: rule.colour }} />
                  {rule.label}
                </th>
                {headlinesOf(fishery).map((key) => (
                  <SummaryCell
                    key={key}
                    about={statisticOf(fishery, key)}
                    summary={other?.statistics[key]}
                    neverFishes={rule.never_fishes}
                  />
                ))}
                <td class="figure">
                  {action(t("Open"), () => {
                    update(choosing(query, rule.name));
                    scrollTo({ top: 0, behavior: "smooth" });
                  })}
                  {action(t("Use as baseline"), () => update(pinning(query, { rule: rule.name, set: {} })))}
                  {rule.role === "saved" && (
                    <>
                      <a
                        class="quiet"
                        aria-label={t("File of {rule}", { rule: rule.label })}
                        href={`/api/v1/fisheries/${fishery.name}/rules/${numberOf(rule)}`}
                      >
                        {t("File")}
                      </a>
                      {rule.yours && action(t("Delete"), () => setDoomed(rule))}
                    </>
                  )}
                </td>
              </tr>
            );
          })}
        </tbody>
      </Table>
      {doomed && (
        <Confirm
          title={t("Delete this rule?")}
          verb={t("Delete")}
          busy={deleting.busy}
          onConfirm={() => remove(doomed)}
          onClose={() => setDoomed(undefined)}
        >
          <p>
            {t(
              "“{rule}” will be gone for everyone who uses this server, and links to it will stop working.",
              { rule: doomed.label },
            )}
          </p>
          <Notice failure={deleting.failure} />
        </Confirm>
      )}
    </section>
  );
}
