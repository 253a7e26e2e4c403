import { useContext, useState } from "preact/hooks";
import { Session } from "../accounts/session";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { t } from "../language/messages";
import { mirror } from "../shell/address";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { Notice } from "../shell/Notice";

/** First the code, unless the link gave it; then a name and a sector. */
export function Join({ code: linked }: { code?: string }) {
  const { me, refresh } = useContext(Session);
  const { text, field } = useTexts({ code: linked ?? "", name: me.name ?? "" });
  const [code, setCode] = useState(linked);
  const lookup = useLatest(code, async () =>
    code ? answer(api.POST("/api/v1/invitation", { body: { code } })) : undefined,
  );
  const invitation = lookup.failure ? undefined : lookup.data;
  const seat = me.seats.find(({ meeting }) => meeting === invitation?.meeting);

  async function join() {
    if (!invitation || !code) return;
    await answer(
      api.POST("/api/v1/seat", { body: { code, name: seat?.name ?? text("name"), sector: text("sector") } }),
    );
    await refresh();
    mirror({ fishery: invitation.fishery, screen: "meeting", meeting: String(invitation.meeting) });
  }

  if (!invitation)
    return (
      <Form
        class="card"
        label={t("Join a meeting")}
        verb={t("Next")}
        onSubmit={async () => (text("code") === code ? lookup.reload() : setCode(text("code")))}
      >
        <h2>{t("Join a meeting")}</h2>
        <Field
          label={t("The code on the screen")}
          help={t("You need no account.")}
          {...field("code")}
          input={{ required: true, autoCapitalize: "characters" }}
        />
        <Notice failure={lookup.failure} />
      </Form>
    );
  return (
    <Form
      class="card"
      label={t("Join a meeting")}
      verb={seat ? t("Carry on as {name}", { name: seat.name }) : t("Join")}
      labels={{ name: t("Your name"), sector: t("Your sector") }}
      onSubmit={join}
    >
      <h2>{invitation.title}</h2>
      {!seat && (
        <>
          <Field
            label={t("Your name")}
            {...field("name")}
            input={{ required: true, maxLength: 80, autoComplete: "name" }}
          />
          <fieldset>
            <legend>{t("Your sector")}</legend>
            {invitation.sectors.map((sector) => (
              <label key={sector} class="tick large">
                <input
                  type="radio"
                  name="sector"
                  required
                  onChange={() => field("sector").onChange(sector)}
                />
                {sector}
              </label>
            ))}
          </fieldset>
        </>
      )}
    </Form>
  );
}
