import { answer, api } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { update } from "../shell/address";
import { Field } from "../shell/Field";
import { Link, toScreen } from "../shell/Link";
import { Notice } from "../shell/Notice";
import { useNarrow } from "../shell/useNarrow";
import { startFit, type TabProps } from "./editing";

export function Diagnostics({ fishery, workings, query, editable, fitting, reload }: TabProps) {
  const { name, version } = fishery;
  const om = fishery.oms.find((found) => found.name === query.model)?.name ?? fishery.oms[0]?.name ?? "";
  const waiting = workings.why_not[om] && !workings.failed.includes(om);
  const narrow = useNarrow();
  const action = useAction();
  const { data, asked, failure } = useLatest({ om, narrow, version, fitting }, async () =>
    waiting
      ? undefined
      : answer(
          api.GET("/api/v1/fisheries/{name}/diagnostics/{om}", {
            params: { path: { name, om }, query: { narrow } },
          }),
        ),
  );
  const shown = asked?.om === om && !failure ? data : undefined;
  return (
    <Caption.Provider value={`${fishery.title}${version ? `, version ${version}` : ""}, model ${om}.`}>
      <section class="card" aria-label="The fit">
        <h2>
          {editable && fishery.oms.length === 1 ? "Step 3 of 4: does" : "Does"} the model agree with the data?
        </h2>
        {fishery.oms.length > 1 && (
          <Field
            label="Operating model"
            choices={fishery.oms.map((found): [string, string] => [
              found.name,
              `${found.name}: ${found.label}`,
            ])}
            value={om}
            onChange={(model) => update({ model })}
          />
        )}
        <Notice failure={failure ?? action.failure} />
        {!shown && !failure && (
          <p role="status">{waiting ? "Its diagnostics will be here once it is fitted." : "Loading…"}</p>
        )}
        {shown && (
          <>
            <p class="verdict">{shown.verdict}</p>
            {shown.doubts.map((doubt) => (
              <p key={doubt} class="warning">
                {doubt}
              </p>
            ))}
            <dl class="facts">
              {shown.derived.map(([label, ...values]) => (
                <div key={label}>
                  <dt>{label}</dt>
                  <dd>{values[0]}</dd>
                </div>
              ))}
            </dl>
            {!shown.figures.length && <p>It holds no real indices or ages to set the model against.</p>}
            <div class="buttons">
              {editable && (
                <button type="button" onClick={() => update({ tab: "uncertainties" })}>
                  Next: choose the uncertainties
                </button>
              )}
              {editable && shown.can_diagnose && !fitting && (
                <button
                  type="button"
                  disabled={action.busy}
                  onClick={() => action.run(() => startFit(name, { oms: [], diagnose: [om] }).then(reload))}
                >
                  Run the profile and the retrospective
                </button>
              )}
              {!workings.why_not[om] && (
                <Link to={toScreen(query, "models", { model: om, tab: undefined })}>
                  Its history, estimates and reference points
                </Link>
              )}
            </div>
          </>
        )}
      </section>
      {shown?.figures.map(({ name, title, help, figure }) => (
        <div class="card" key={name}>
          <Chart name={name} title={title} figure={figure}>
            {help}
          </Chart>
        </div>
      ))}
    </Caption.Provider>
  );
}
