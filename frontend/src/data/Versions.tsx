import { useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { Fold } from "../controls/Fold";
import { update } from "../shell/address";
import { Field, Problems, problemsOf } from "../shell/Field";
import { when } from "../shell/format";
import { Link } from "../shell/Link";
import { Table } from "../shell/Table";
import { type TabProps, useSave } from "./editing";

export function Versions(props: TabProps) {
  const { fishery, workings, editable, reload } = props;
  const [text, setText] = useState(workings.text);
  const action = useSave(props);
  const editing = useSave(props);
  const path = { name: workings.name };
  return (
    <>
      <section class="card" aria-label="The file">
        <h2>The fishery as one file</h2>
        <p>
          A zip of its definition, data and estimates. Upload it to another server under “New fishery”, or
          give it to <code>hcrlab run</code>.
        </p>
        <div class="buttons">
          <a class="button" href={`/api/v1/fisheries/${fishery.name}/file`} download>
            Download {fishery.version ? `version ${fishery.version}` : "the fishery"}
          </a>
          <a href="/api/v1/fishery.schema.json">The schema of its definition</a>
        </div>
        <Fold title={editable ? "Edit its definition (fishery.toml)" : "Its definition (fishery.toml)"}>
          <div class="code">
            <Field label="fishery.toml" lines={24} value={text} onChange={setText} />
          </div>
          <Problems problems={problemsOf(editing.failure)} />
          {editable && (
            <button
              type="button"
              class="primary"
              disabled={editing.busy || text === workings.text}
              onClick={() => editing.save({ kind: "text", text })}
            >
              Save as a new version
            </button>
          )}
        </Fold>
      </section>
      {workings.versions.length > 0 && (
        <section class="card" aria-label="Versions">
          <h2>Versions</h2>
          <p class="help">
            A job keeps the version that it ran on. Saved rules and edited objectives belong to all versions.
          </p>
          <Table label="Versions">
            <thead>
              <tr>
                <th>Version</th>
                <th>Saved</th>
                <th>What changed</th>
                <th>Use</th>
              </tr>
            </thead>
            <tbody>
              {workings.versions.map(({ number, created_at, note }, place) => (
                <tr key={number}>
                  <th scope="row">
                    <Link to={{ fishery: `${workings.name}@${number}`, screen: "data", tab: "versions" }}>
                      Version {number}
                    </Link>
                  </th>
                  <td>{when(created_at)}</td>
                  <td>{note}</td>
                  <td>
                    {place === 0 ? (
                      "The latest"
                    ) : (
                      <button
                        type="button"
                        class="quiet"
                        disabled={action.busy}
                        onClick={() =>
                          action.save({ kind: "restore", number }, () => update({ fishery: workings.name }))
                        }
                      >
                        Go back to version {number}
                      </button>
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </Table>
          <Problems problems={problemsOf(action.failure)} />
          <div class="buttons">
            <button
              type="button"
              onClick={() =>
                action.run(() =>
                  answer(
                    api.PUT("/api/v1/fisheries/{name}/listing", {
                      params: { path },
                      body: { hidden: !workings.hidden },
                    }),
                  ).then(reload),
                )
              }
            >
              {workings.hidden ? "Put it back on the list" : "Take it off the list of fisheries"}
            </button>
            <span class="help">Nothing is deleted, and links to it still open.</span>
          </div>
        </section>
      )}
    </>
  );
}
