import { useEffect, useState } from "preact/hooks";
import { useHeld } from "./useHeld";

const PAUSE_MS = 700;

/** The words, once no slider is held and they have stood for a moment, so that a screen reader says them once. */
export function useAnnouncement(words: string | undefined) {
  const [said, say] = useState("");
  const held = useHeld();
  useEffect(() => {
    if (held || !words) return;
    const timer = setTimeout(() => say(words), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [held, words]);
  return said;
}
