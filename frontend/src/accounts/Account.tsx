import { useContext, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Log, People } from "./People";
import { Only, Session } from "./session";
import { NEW_PASSWORD, SignIn } from "./Welcome";

function Tokens() {
  const tokens = useLatest(null, () => answer(api.GET("/api/v1/me/tokens")));
  const { text, field, clear } = useTexts();
  const [secret, setSecret] = useState<string>();
  const revoking = useAction();
  async function make() {
    setSecret((await answer(api.POST("/api/v1/me/tokens", { body: { name: text("name") } }))).token);
    clear();
    await tokens.reload();
  }
  const revoke = (id: number) =>
    revoking.run(() =>
      answer(api.DELETE("/api/v1/me/tokens/{id}", { params: { path: { id } } })).then(tokens.reload),
    );
  return (
    <Form class="card" label="Tokens" verb="Make a token" onSubmit={make}>
      <h2>Tokens for scripts</h2>
      <p>
        A script that sends <code>Authorization: Bearer TOKEN</code> acts as you, until you revoke it.
      </p>
      {tokens.data?.map(({ id, name, created_at }) => (
        <div key={id} class="buttons">
          <strong>{name}</strong> <span class="help">{when(created_at)}</span>
          <button type="button" class="quiet" aria-label={`Revoke ${name}`} onClick={() => revoke(id)}>
            Revoke
          </button>
        </div>
      ))}
      <Notice failure={tokens.failure ?? revoking.failure} />
      {secret && (
        <p class="warning" role="status">
          Copy it now, since it is not shown again: <code>{secret}</code>
        </p>
      )}
      <Field label="What it is for" {...field("name")} input={{ required: true, maxLength: 80 }} />
    </Form>
  );
}

function Password() {
  const { text, field, clear } = useTexts();
  const [done, setDone] = useState(false);
  async function change() {
    setDone(false);
    await answer(
      api.PUT("/api/v1/me/password", { body: { current: text("current"), password: text("password") } }),
    );
    clear();
    setDone(true);
  }
  return (
    <Form class="card" label="Password" verb="Change the password" onSubmit={change}>
      <h2>Your password</h2>
      <div class="fields">
        <Field
          label="Present password"
          {...field("current")}
          input={{ type: "password", autoComplete: "current-password", required: true }}
        />
        <Field label="New password" {...field("password")} {...NEW_PASSWORD} />
      </div>
      {done && <p role="status">It is changed. Your other sign-ins and your tokens have ended.</p>}
    </Form>
  );
}

export function Account() {
  const { me, refresh } = useContext(Session);
  const leaving = useAction();
  return (
    <main class="page sheet">
      {!me.accounts && (
        <section class="card" aria-label="Sharing">
          <h2>You are working alone</h2>
          <p>
            Only this computer can reach hcrlab, so there is no sign-in. To let others in, start it with{" "}
            <code>hcrlab serve --share</code>. The accounts below then apply.
          </p>
        </section>
      )}
      {me.accounts && !me.name && <SignIn />}
      {me.name && (
        <section class="card" aria-label="You">
          <div class="heading">
            <h2>
              {me.name}, {me.level}
            </h2>
            <button
              type="button"
              onClick={() => leaving.run(() => answer(api.DELETE("/api/v1/session")).then(refresh))}
            >
              Sign out
            </button>
          </div>
          <Notice failure={leaving.failure} />
        </section>
      )}
      <Only level="administrator">
        <People />
      </Only>
      {me.name && <Password />}
      {me.name && <Tokens />}
      <Only level="administrator">
        <Log />
      </Only>
    </main>
  );
}
