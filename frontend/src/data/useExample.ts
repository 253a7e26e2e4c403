import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import type { Uploads } from "../tables/useUploads";
import { PARTS } from "./form";

/** The simulated table. While it is among the files, however it got there, `texts` are the form's answers for it. */
export function useExample(uploads: Uploads) {
  const { data } = useLatest({}, () => answer(api.GET("/api/v1/example-fishery/form")));
  const held = data !== undefined && uploads.files().some(({ content }) => content === btoa(data.table));
  const percentages = PARTS.flatMap(({ entries }) => entries).filter(({ unit }) => unit?.startsWith("%"));
  const texts: Record<string, string> = Object.fromEntries(
    Object.entries(held ? data.form : {}).map(([key, value]) => [
      key,
      String(percentages.some((entry) => entry.key === key) ? 100 * Number(value) : value),
    ]),
  );
  return {
    held,
    texts,
    choose: data && (() => uploads.add([new File([data.table], "simulated-history.csv")])),
  };
}
