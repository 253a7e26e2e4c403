import { useContext, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { isReal } from "../controls/rules";
import { t } from "../language/messages";
import { Gathering, inMeeting, inRoom, isOpen } from "../meeting/useRoom";
import { go, update } from "../shell/address";
import { Dialog } from "../shell/Dialog";
import { Field } from "../shell/Field";
import { Form } from "../shell/Form";
import type { ScreenProps } from "../shell/screen";
import { type Chosen, choosing } from "./state";

interface Props extends ScreenProps {
  chosen: Chosen;
  usable: boolean;
}

/** The one main button. It saves the rule or, in a meeting that has not yet decided, proposes it. */
export function MainButton({ fishery, query, chosen, usable, onSavedChange }: Props) {
  const { room, refresh } = useContext(Gathering);
  const [naming, setNaming] = useState<{ act: "save" | "propose"; name: string }>();
  const unreal = chosen.base && !isReal(fishery, chosen.base);
  const proposing = room && isOpen(room);
  const body = { ...chosen.choice, name: naming?.name ?? "" };

  async function save() {
    const rule = await answer(
      api.POST("/api/v1/fisheries/{name}/rules", { params: { path: { name: fishery.name } }, body }),
    );
    setNaming(undefined);
    await onSavedChange();
    update(choosing(query, rule.name));
  }

  async function propose() {
    if (!room) return;
    await answer(api.POST("/api/v1/meetings/{meeting}/proposals", { ...inRoom(room), body }));
    await refresh();
    setNaming(undefined);
    go(inMeeting(room, { screen: "meeting" }));
  }

  const acts = {
    save: [
      t("Save this rule"),
      t("Save"),
      t("It becomes a point on the trade-off plot, and a row of Compare."),
      save,
    ],
    propose: [
      t("Propose this rule"),
      t("Propose"),
      t("Everyone in the meeting will see it, with your name. Proposing a rule accepts it."),
      propose,
    ],
  } as const;
  const button = (act: keyof typeof acts, main: boolean) => (
    <button
      type="button"
      class={main ? "primary" : "quiet"}
      disabled={!usable || unreal}
      title={unreal ? t("It knows the true stock, so it is only for scale") : undefined}
      onClick={() => {
        dispatchEvent(new Event("moved")); // a guest stops following the chair
        setNaming({ act, name: "" });
      }}
    >
      {acts[act][main ? 0 : 1]}
    </button>
  );
  const [title, verb, help, onSubmit] = acts[naming?.act ?? "save"];
  return (
    <div class="keep">
      {proposing && button("propose", true)}
      {button("save", !proposing)}
      {naming && (
        <Dialog title={title} onClose={() => setNaming(undefined)}>
          <Form label={title} verb={verb} labels={{ name: t("Name") }} onSubmit={onSubmit}>
            <Field
              label={t("A short name for it")}
              help={help}
              value={naming.name}
              onChange={(name) => setNaming({ ...naming, name })}
              input={{ required: true, maxLength: 80, autoFocus: true }}
            />
          </Form>
        </Dialog>
      )}
    </div>
  );
}
