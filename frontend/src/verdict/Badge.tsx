import type { Change } from "../api/client";

/** Its words and its arrow carry the meaning, and the colour only repeats it. */
export function Badge({ change: { direction, difference, words } }: { change: Change }) {
  return (
    <span class={`badge ${direction}`}>
      {direction !== "same" && <span class={difference > 0 ? "arrow up" : "arrow down"} />}
      {words}
    </span>
  );
}
