import { useState } from "preact/hooks";

/** A switch that belongs to this tab, and survives a reload. */
export function useRemembered(key: string, usual: boolean) {
  const [, redraw] = useState<boolean>();
  const kept = sessionStorage.getItem(key);
  function set(on: boolean) {
    sessionStorage.setItem(key, String(on));
    redraw(on);
  }
  return [kept === null ? usual : kept === "true", set] as const;
}
