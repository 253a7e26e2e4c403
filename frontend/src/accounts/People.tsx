import { useContext, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";
import { Dialog } from "../shell/Dialog";
import { Field } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";
import { when } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Table } from "../shell/Table";
import { ROLES, Session } from "./session";
import { NEW_PASSWORD } from "./Welcome";

type User = Schemas["UserInfo"];
const PAGE = 50;

export function People() {
  const { refresh } = useContext(Session);
  const users = useLatest(null, () => answer(api.GET("/api/v1/users")));
  const { text, field, clear } = useTexts({ role: "stakeholder" });
  const [resetting, setResetting] = useState<User>();
  const action = useAction();
  const change = ({ id, revision }: User, edit: Partial<Schemas["UserEdit"]>) =>
    answer(api.PUT("/api/v1/users/{id}", { params: { path: { id } }, body: { ...edit, revision } })).finally(
      () => refresh().then(users.reload),
    );

  async function add() {
    await answer(
      api.POST("/api/v1/users", {
        body: { name: text("name"), role: text("role") as User["role"], password: text("password") },
      }),
    );
    clear();
    await users.reload();
  }

  return (
    <section class="card" aria-label="People">
      <h2>People</h2>
      <p class="help">
        A stakeholder tunes, compares and saves rules. A manager also chairs meetings, sets objectives,
        exports and records advice. A scientist also edits fisheries, fits and submits jobs. An administrator
        also manages people. A meeting's guests need no account.
      </p>
      {Boolean(users.data?.length) && (
        <Table label="Accounts">
          <thead>
            <tr>
              <th>Name</th>
              <th>Role</th>
              <th>Account</th>
            </tr>
          </thead>
          <tbody>
            {users.data?.map((user) => (
              <tr key={user.id}>
                <th scope="row">
                  {user.name} {!user.active && <span class="tag">Closed</span>}
                </th>
                <td>
                  <select
                    aria-label={`Role of ${user.name}`}
                    value={user.role}
                    onChange={({ currentTarget }) =>
                      action.run(() => change(user, { role: currentTarget.value as User["role"] }))
                    }
                  >
                    {Object.entries(ROLES).map(([role, label]) => (
                      <option key={role} value={role}>
                        {label}
                      </option>
                    ))}
                  </select>
                </td>
                <td>
                  <button type="button" class="quiet" onClick={() => setResetting(user)}>
                    New password…
                  </button>
                  <button
                    type="button"
                    class="quiet"
                    onClick={() => action.run(() => change(user, { active: !user.active }))}
                  >
                    {user.active ? "Close" : "Open again"}
                  </button>
                </td>
              </tr>
            ))}
          </tbody>
        </Table>
      )}
      <Notice failure={users.failure ?? action.failure} />
      <Form label="Add a person" verb="Add this person" onSubmit={add}>
        <div class="fields">
          <Field label="Their name" {...field("name")} input={{ required: true, maxLength: 80 }} />
          <Field label="Their role" choices={ROLES} {...field("role")} />
          <Field label="Their first password" {...field("password")} {...NEW_PASSWORD} />
        </div>
      </Form>
      {resetting && (
        <Dialog title={`A new password for ${resetting.name}`} onClose={() => setResetting(undefined)}>
          <Form
            label="New password"
            verb="Set it"
            onSubmit={async () => {
              await change(resetting, { password: text("reset") });
              clear();
              setResetting(undefined);
            }}
          >
            <Field label="Password" {...field("reset")} {...NEW_PASSWORD} />
          </Form>
        </Dialog>
      )}
    </section>
  );
}

export function Log() {
  const [limit, setLimit] = useState(PAGE);
  const log = useLatest({ limit }, (query) => answer(api.GET("/api/v1/changes", { params: { query } })));
  usePolled(log, 3000);
  return (
    <section class="card" aria-label="The log">
      <h2>Who changed what</h2>
      <Notice failure={log.failure} />
      {log.data?.length === 0 && <p>Nothing has been changed yet.</p>}
      {Boolean(log.data?.length) && (
        <Table label="Changes, the newest first">
          <thead>
            <tr>
              <th>When</th>
              <th>Who</th>
              <th>What</th>
            </tr>
          </thead>
          <tbody>
            {log.data?.map(({ id, who, what, created_at }) => (
              <tr key={id}>
                <td>{when(created_at)}</td>
                <td>{who}</td>
                <td class="words">{what}</td>
              </tr>
            ))}
          </tbody>
        </Table>
      )}
      {log.data?.length === limit && (
        <button type="button" onClick={() => setLimit(4 * limit)}>
          Show older changes
        </button>
      )}
    </section>
  );
}
