import { useEffect, useState } from "preact/hooks";

const PAUSE_MS = 700;

/** The words, once no slider is held and they have stood for a moment, so that a screen reader says them once. */
export function useAnnouncement(words: string | undefined) {
  const [said, say] = useState("");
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
  useEffect(() => {
    if (held || !words) return;
    const timer = setTimeout(() => say(words), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [held, words]);
  return said;
}
