import { useContext } from "preact/hooks";
import { answer, api } from "../api/client";
import { Slider } from "../controls/Slider";
import { StatisticSelect } from "../controls/StatisticSelect";
import { t } from "../language/messages";
import { statisticOf } from "../shell/format";
import { fleetOf, Gathering, type InRoom, inRoom, isOpen, SENDING } from "./useRoom";

export function Priorities({ fishery, room }: InRoom) {
  const { waiting, choose } = useContext(Gathering);
  const weights = (waiting.priorities ?? room.me?.priorities ?? {}) as Record<string, number>;
  const sectors = fishery.statistics.filter(
    ({ key, better }) => /^(catch_mean_|value_mean|cpue_.+_mean$)/.test(key) && better !== "neither",
  );
  const sector =
    sectors.find(({ key }) => key in weights) ??
    sectors.find(({ key }) => key === `catch_mean_${fleetOf(room)}`) ??
    sectors[0];
  const set = (next: Record<string, number>) =>
    choose("priorities", next, async (query) => {
      await answer(
        api.PUT("/api/v1/meetings/{meeting}/priorities", {
          params: { ...inRoom(room).params, query },
          body: { weights: next },
        }),
      );
      await new Promise((resolve) => setTimeout(resolve, 500)); // each one reaches the chair's screen
    });
  // A weight that was given to another risk still counts, so it keeps its slider.
  const risk = Object.keys(weights).find((key) => key.startsWith("risk_")) ?? room.risk;
  const labels = {
    catch_mean: t("A large catch"),
    [risk]: t("A safe stock"),
    aav: t("A steady catch"),
    ...(sector && { [sector.key]: t("My sector's outcome") }),
  };
  return (
    <fieldset class="card" disabled={!isOpen(room)} aria-label={t("What matters to me")}>
      <h2>{t("What matters to me")}</h2>
      <p class="help">{t("The chair can search for a compromise by what matters to each sector.")}</p>
      {Object.entries(labels).map(([key, label]) => (
        <Slider
          key={key}
          control={{
            label,
            help: statisticOf(fishery, key).label,
            low: 0,
            high: 100,
            step: 5,
            minimum: 0,
            maximum: 100,
          }}
          value={weights[key] ?? 0}
          onChange={(weight) => set({ ...weights, [key]: weight ?? 0 })}
        />
      ))}
      {sector && (
        <StatisticSelect
          label={t("My sector's outcome is")}
          statistics={sectors}
          value={sector.key}
          onChange={(key) => {
            const { [sector.key]: weight = 0, ...rest } = weights;
            set({ ...rest, [key]: weight });
          }}
        />
      )}
      <p role="status" class="help">
        {waiting.priorities ? t(SENDING) : Object.keys(weights).length > 0 && t("Counted")}
      </p>
    </fieldset>
  );
}
