import { useEffect } from "preact/hooks";
import type { Latest } from "./useLatest";

/** Asks again every so often, while the page is in view. */
export function usePolled(latest: Latest<unknown, unknown>, milliseconds: number | undefined) {
  useEffect(() => {
    if (!milliseconds) return;
    const timer = setInterval(() => document.hidden || latest.reload(), milliseconds);
    return () => clearInterval(timer);
  }, [milliseconds]);
}
