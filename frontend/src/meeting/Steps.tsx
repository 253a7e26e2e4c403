import { useContext } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { msg, t } from "../language/messages";
import { Gathering, inRoom, type Room } from "./useRoom";

type Step = Room["step"];

const LABELS: Record<Step, string> = {
  question: msg("The question"),
  options: msg("The options"),
  proposals: msg("Proposals"),
  vote: msg("The vote"),
  decision: msg("The decision"),
};
const STEPS = Object.keys(LABELS) as Step[];

export const stepInWords = (step: Step) =>
  t("Step {number} of {count}: {step}", {
    number: STEPS.indexOf(step) + 1,
    count: STEPS.length,
    step: t(LABELS[step]),
  });

export function useAgenda(room: Room) {
  const { choose } = useContext(Gathering);
  return (key: string, body: Partial<Schemas["Agenda"]>) =>
    choose(key, null, (query) =>
      answer(
        api.PUT("/api/v1/meetings/{meeting}/agenda", { params: { ...inRoom(room).params, query }, body }),
      ),
    );
}

/** The chair's. Every phone follows. */
export function Steps({ room }: { room: Room }) {
  const set = useAgenda(room);
  const next = STEPS[STEPS.indexOf(room.step) + 1];
  return (
    <nav class="steps" aria-label={t("The steps")}>
      {STEPS.map((step, place) => (
        <button
          key={step}
          type="button"
          aria-current={step === room.step ? "step" : undefined}
          onClick={() => set("step", { step })}
        >
          <span class="place">{place + 1}</span> {t(LABELS[step])}
        </button>
      ))}
      <button
        type="button"
        class="primary"
        disabled={!next}
        onClick={() => next && set("step", { step: next })}
      >
        {t("Next step")}
      </button>
    </nav>
  );
}
