import { useContext, useEffect } from "preact/hooks";
import { answer, api } from "../api/client";
import { rich, t } from "../language/messages";
import { Join } from "../meeting/Join";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { Session } from "./session";

const LET_BACK_MS = 4000;
const setupKey = () => /^#setup=(.+)/.exec(location.hash)?.[1];

export const NEW_PASSWORD = {
  help: "At least 10 characters.",
  input: { type: "password", autoComplete: "new-password", required: true, minLength: 10 },
} as const;

export function SignIn() {
  const { me, refresh } = useContext(Session);
  const { text, field } = useTexts();
  const key = me.needs_setup ? setupKey() : undefined;
  async function send() {
    const body = { name: text("name"), password: text("password") };
    await answer(
      key ? api.POST("/api/v1/setup", { body: { ...body, key } }) : api.POST("/api/v1/session", { body }),
    );
    history.replaceState(null, "", location.pathname + location.search);
    await refresh();
  }
  if (me.needs_setup && !key)
    return (
      <div class="card stack">
        <h2>{t("No one has an account yet")}</h2>
        <p>
          {rich("Open the link that hcrlab printed in its terminal as it started, or run {command}.", {
            command: <code>hcrlab user add NAME</code>,
          })}
        </p>
      </div>
    );
  return (
    <Form class="card" label={t("Sign in")} verb={key ? t("Make the account") : t("Sign in")} onSubmit={send}>
      <h2>{key ? t("Make the first administrator") : t("Sign in")}</h2>
      <Field
        label={t("Name")}
        {...field("name")}
        input={{ required: true, autoComplete: "username", autoCapitalize: "none" }}
      />
      <Field
        label={t("Password")}
        {...field("password")}
        {...(key
          ? NEW_PASSWORD
          : { input: { type: "password", autoComplete: "current-password", required: true } })}
      />
    </Form>
  );
}

/** For someone who is not yet known, or who has come with a meeting's code. */
export function Welcome({ code }: { code?: string }) {
  const { me, refresh } = useContext(Session);
  useEffect(() => {
    const timer = me.taken_out ? setInterval(refresh, LET_BACK_MS) : undefined;
    return () => clearInterval(timer);
  }, [me.taken_out]);
  return (
    <main class="page sheet door">
      <h1 class="unseen">{t("Welcome")}</h1>
      {me.taken_out && (
        <p class="warning">
          {t(
            "The chair has taken you out of the meeting. If you are let back in, this page will return to it.",
          )}
        </p>
      )}
      {me.seats[0]?.open === false && !code && (
        <p class="warning">{t("The meeting has ended. Thank you for taking part.")}</p>
      )}
      {!me.needs_setup && <Join code={code} />}
      {!code && <SignIn />}
    </main>
  );
}
