import { useContext } from "preact/hooks";
import { Only } from "../accounts/session";
import { t } from "../language/messages";
import { EditObjectives } from "../objectives/EditObjectives";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { RuleName } from "./Card";
import { Invitation, People } from "./Door";
import { Priorities } from "./Priorities";
import { useAgenda } from "./Steps";
import { Gathering, type InRoom, isOpen, type Room, ruleOf } from "./useRoom";

export function Aims({ objectives }: { objectives: string[] }) {
  return (
    <>
      <h2>
        {objectives.length ? t("A rule should meet these objectives") : t("No objectives have been set")}
      </h2>
      <ul class="aims">
        {objectives.map((label) => (
          <li key={label}>{label}</li>
        ))}
      </ul>
    </>
  );
}

export function Baseline({ room }: { room: Room }) {
  const rule = ruleOf(room, room.baseline);
  if (!rule) return null;
  return (
    <>
      <h2>{t("The baseline, which is always an option")}</h2>
      <p class="words described">
        <strong>
          <RuleName rule={rule} />
        </strong>
        <br />
        {rule.description}
      </p>
    </>
  );
}

function Framing({ fishery, room }: InRoom) {
  const set = useAgenda(room);
  const { text, field } = useTexts({ question: room.question });
  return (
    <section class="card stack" aria-label={t("The question")}>
      <Form
        label={t("Change the question")}
        verb={t("Change the question")}
        onSubmit={() => set("question", { question: text("question") })}
      >
        <Field label={t("The question")} {...field("question")} input={{ maxLength: 200 }} />
      </Form>
      {Object.keys(fishery.sectors).length > 1 && (
        <fieldset>
          <legend>{t("Whose catch each sector is shown")}</legend>
          <div class="fields">
            {room.sectors.map((sector) => (
              <Field
                key={sector}
                label={sector}
                choices={{ "": t("the whole fishery"), ...fishery.sectors }}
                value={room.fleets[sector] ?? ""}
                onChange={(fleet) => set(`fleet ${sector}`, { fleets: { [sector]: fleet || null } })}
              />
            ))}
          </div>
        </fieldset>
      )}
    </section>
  );
}

/** The first step. */
export function Question({ fishery, room }: InRoom) {
  const { refresh } = useContext(Gathering);
  return (
    <div class="halves">
      <div class="stack">
        <section class="card stack" aria-label={t("Objectives")}>
          <Aims objectives={room.objectives} />
          {isOpen(room) && <EditObjectives fishery={fishery} onSaved={refresh} />}
          <Baseline room={room} />
        </section>
        <Only level="manager">{isOpen(room) && <Framing fishery={fishery} room={room} />}</Only>
      </div>
      <div class="stack">
        {room.me && <Priorities fishery={fishery} room={room} />}
        <Only level="manager">
          <Invitation room={room} />
          <People room={room} />
        </Only>
      </div>
    </div>
  );
}
