import type { Schemas } from "../api/client";

export type Verdict = Schemas["VerdictInfo"];

export function markOf({ met, close }: Pick<Verdict, "met" | "close">) {
  if (met === null) return { sign: "–", words: "Not judged", tone: "" };
  if (close) return { sign: met ? "≈✓" : "≈✗", words: "Too close to call", tone: "close" };
  return met ? { sign: "✓", words: "Met", tone: "good" } : { sign: "✗", words: "Not met", tone: "bad" };
}

export function detailOf({ met, close, achieved, om }: Verdict): string {
  if (met === null) return "Its period was not simulated, or not kept by this job.";
  const side = close ? ` It ${met ? "passes" : "fails"}, but by less than twice its Monte Carlo error.` : "";
  return `Achieved ${Number(achieved?.toPrecision(4))}${om ? ` on ${om}` : ""}.${side}`;
}

export function VerdictList({ verdicts }: { verdicts: Verdict[] }) {
  return (
    <ul class="objectives" aria-label="Objectives">
      {verdicts.map((verdict) => {
        const { sign, words, tone } = markOf(verdict);
        return (
          <li key={verdict.label} title={detailOf(verdict)}>
            <strong class={tone}>{`${sign} ${words}`}</strong> {verdict.label}
          </li>
        );
      })}
    </ul>
  );
}
