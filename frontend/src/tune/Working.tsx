import { useEffect, useState } from "preact/hooks";
import { t } from "../language/messages";
import "../styles/working.css";

const PATIENCE_MS = 300;

/**
 * Whether an answer is overdue. Each answer restarts the clock, so a drag that is followed quickly never counts.
 * Once overdue it stays so until nothing is awaited, so a slow drag does not blink.
 */
export function useWaiting(busy: boolean, answer: unknown) {
  const [overdue, setOverdue] = useState(false);
  useEffect(() => {
    if (!busy) return setOverdue(false);
    const timer = setTimeout(() => setOverdue(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [busy, answer]);
  return busy && overdue;
}

export function Working({ slow }: { slow: boolean }) {
  return (
    <p class="simulating" role="status">
      {slow
        ? t("Working: fitting the model in every year of every future…")
        : t("Working: simulating the futures…")}
    </p>
  );
}

export function Preview({ shown, of }: { shown: number; of: number }) {
  return (
    <p class="simulating">
      {t("A rough look, at the first {shown, number} of {all, number} futures. Let go to see them all.", {
        shown,
        all: of,
      })}
    </p>
  );
}
