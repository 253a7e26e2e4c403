import type { Fishery } from "../api/client";
import { t } from "../language/messages";
import { type Query, storing, under, update, without } from "../shell/address";
import { whatIfIn } from "../verdict/whatIfs";
import { Controls } from "./Controls";
import { Fold } from "./Fold";
import { Slider } from "./Slider";
import { changes } from "./values";

const KEYS = ["oms", "replicates", "years", "seed"];

/** The part of a request that says which futures to simulate. */
export function futuresOf(fishery: Fishery, query: Query) {
  // Text that is no number goes as it is, for the server to refuse by name.
  const whole = (key: string) => under(query, key)[""] as number | undefined;
  return {
    fishery: fishery.name,
    oms: query.oms?.split(","),
    replicates: whole("replicates"),
    years: whole("years"),
    seed: whole("seed"),
    assumptions: under(query, "assume."),
  };
}

const referenceOf = (fishery: Fishery) =>
  fishery.oms.filter((om) => om.set === "reference").map((om) => om.name);

const futuresPart = (query: Query): Query =>
  Object.fromEntries(
    Object.entries(query).filter(([key]) => KEYS.includes(key) || key.startsWith("assume.")),
  );

/** A meeting's address spells out its futures, even where they are the usual ones. */
export function futuresChanged(fishery: Fishery, query: Query) {
  const usual: Query = {
    oms: referenceOf(fishery).join(),
    replicates: String(fishery.replicates),
    years: String(fishery.years),
    seed: "1",
  };
  return Object.entries(futuresPart(query)).some(([key, value]) => value !== usual[key]);
}

interface Props {
  fishery: Fishery;
  query: Query;
  /** A job may run robustness tests beside the reference set. Live, there is room for one set at a time. */
  job?: boolean;
}

/** Which models count, and how many futures of what length. */
export function FuturesControls({ fishery, query, job }: Props) {
  const futures = futuresOf(fishery, query);
  const reference = referenceOf(fishery);
  const chosen = futures.oms ?? reference;

  function choose(names: string[]) {
    const oms = fishery.oms.map((om) => om.name).filter((name) => names.includes(name));
    update({ oms: oms.join() === reference.join() ? undefined : oms.join() });
  }

  const slider = (key: string, label: string, help: string, range: number[], value: number, unit = "") => {
    const [low = 1, high = 1, step = 1] = range;
    const control = { label, help, low, high, step, unit };
    return (
      <Slider control={control} value={value} onChange={(moved) => update({ [key]: String(moved) }, key)} />
    );
  };
  const mostReplicates = job ? 10_000 : fishery.most_replicates;
  const step = job ? 100 : 10;
  const setOf = (name: string) => fishery.oms.find((om) => om.name === name)?.set;
  const adding = (name: string) => [...chosen.filter((other) => job || setOf(other) === setOf(name)), name];

  return (
    <>
      <fieldset>
        <legend>{t("Versions of the stock that count (operating models)")}</legend>
        {fishery.oms.map((om) => (
          <div class="control" key={om.name}>
            <div class="line">
              <label>
                <input
                  type="checkbox"
                  checked={chosen.includes(om.name)}
                  disabled={chosen.join() === om.name}
                  onChange={(event) =>
                    choose(
                      event.currentTarget.checked
                        ? adding(om.name)
                        : chosen.filter((name) => name !== om.name),
                    )
                  }
                />
                {om.label === om.name ? om.name : `${om.name}: ${om.label}`}
              </label>
              <button
                type="button"
                class="quiet"
                aria-label={t("Only {model}", { model: om.name })}
                onClick={() => choose([om.name])}
              >
                {t("Only")}
              </button>
            </div>
            <p class="help">
              {om.set === "robustness" && t("A robustness test.")} {om.description}
            </p>
          </div>
        ))}
      </fieldset>
      {slider(
        "replicates",
        t("Futures for each model"),
        t("More futures (replicates) give steadier numbers."),
        [step, mostReplicates, step],
        futures.replicates ?? fishery.replicates,
      )}
      {slider(
        "years",
        t("Years ahead"),
        t("How far each future runs."),
        [5, 50, 1],
        futures.years ?? fishery.years,
        t("years"),
      )}
      {slider(
        "seed",
        t("Set of futures"),
        t("Another number (seed) draws all-new futures."),
        [1, 50, 1],
        futures.seed ?? 1,
      )}
    </>
  );
}

export function AssumptionControls({ fishery, query }: Props) {
  const controls = fishery.assumption_controls;
  const values = { ...fishery.assumptions, ...under(query, "assume.") };
  const reset = { ...without(query, "assume."), ...Object.fromEntries(KEYS.map((key) => [key, undefined])) };
  return (
    <>
      <Controls
        controls={controls}
        values={values}
        onChange={(moved, key) =>
          update(
            storing(query, "assume.", changes(controls, fishery.assumptions, { ...values, ...moved })),
            key,
          )
        }
      />
      <button type="button" disabled={!futuresChanged(fishery, query)} onClick={() => update(reset)}>
        {t("Back to the usual assumptions")}
      </button>
    </>
  );
}

export function AssumptionsFold({ fishery, query }: Props) {
  const whatIf = whatIfIn(fishery.what_ifs, query);
  const changed = futuresChanged(fishery, query) ? t("changed") : "";
  return (
    <Fold
      title={t("Assumptions")}
      note={typeof whatIf === "string" ? changed : t("What if: {label}", { label: whatIf.label })}
    >
      <FuturesControls fishery={fishery} query={query} />
      <AssumptionControls fishery={fishery} query={query} />
    </Fold>
  );
}
