import { useEffect, useState } from "preact/hooks";

/** Whether a slider is being held. */
export function useHeld() {
  const [held, hold] = useState(false);
  useEffect(() => {
    const follow = ({ type, target }: Event) =>
      hold(type === "pointerdown" && (target as HTMLInputElement).type === "range");
    const events = ["pointerdown", "pointerup", "pointercancel"];
    for (const event of events) addEventListener(event, follow);
    return () => {
      for (const event of events) removeEventListener(event, follow);
    };
  }, []);
  return held;
}
