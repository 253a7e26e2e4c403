import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import type { Query } from "../shell/address";

export interface TabProps {
  fishery: Fishery;
  workings: Schemas["Workings"];
  query: Query;
  /** Only the latest version of one's own fishery can be changed. */
  editable: boolean;
  fitting?: boolean;
  reload: () => Promise<unknown>;
}

export const startFit = (name: string, body: Schemas["FitRequest"] = {}) =>
  answer(api.POST("/api/v1/fisheries/{name}/fits", { params: { path: { name } }, body }));

/** Saves a change as a new version. */
export function useSave({ workings, reload }: Pick<TabProps, "workings" | "reload">) {
  const action = useAction();
  const save = (
    change: Schemas["Edit"]["change"] | (() => Promise<Schemas["Edit"]["change"]>),
    then?: () => unknown,
  ) =>
    action.run(async () => {
      const body = {
        version: workings.versions[0]?.number ?? 0,
        change: typeof change === "function" ? await change() : change,
      };
      await answer(
        api.POST("/api/v1/fisheries/{name}/versions", { params: { path: { name: workings.name } }, body }),
      );
      await then?.();
      await reload();
    });
  return { ...action, save };
}

export const FACTORS = {
  steepness: ["Steepness", "How well a small stock still breeds, from 0.2 to 1."],
  mortality: ["Natural mortality", "A year. Where it differs by age or stock, this is the mean."],
  recruitment: ["Recruitment variation", "The ups and downs in the young (σR)."],
  shape: [
    "Shape of the yield curve",
    "At 2 (Schaefer) the yield peaks at half of unfished; at 1 (Fox), at 37%.",
  ],
  process: ["Process error", "The stock's ups and downs from year to year (σ)."],
  hyperstability: ["Hyperstability", "At 1, catch rates follow the stock. Below 1, they hide a decline."],
} as const;

export type Factor = keyof typeof FACTORS;
