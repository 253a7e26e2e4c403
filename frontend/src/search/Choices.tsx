import type { Fishery, Schemas } from "../api/client";
import { t } from "../language/messages";
import type { Patch } from "../shell/address";
import { number, statisticOf, withUnit } from "../shell/format";
import { Link } from "../shell/Link";
import { Judged, settingsOf } from "./Winners";

interface Props {
  fishery: Fishery;
  found: Schemas["SearchInfo"];
  tune: (choice: Schemas["Winner"]) => Patch;
}

const percent = (share: number) => withUnit(number(100 * share, 1), "%");

/** What a frontier comes down to. */
export function Choices({ fishery, found, tune }: Props) {
  const choices = Object.entries(found.outcome?.choices ?? {});
  if (!choices.length) return null;
  const measures = [
    ["catch_mean", "catch", (tonnes: number) => withUnit(number(tonnes), "t")],
    ["aav", "aav", percent],
    [found.risk, "risk", percent],
  ] as const;
  return (
    <section class="card" aria-label={t("Three choices")}>
      <h2>{t("Three choices")}</h2>
      <div class="choices">
        {choices.map(([key, choice]) => {
          const name = found.choice_names[key] ?? key;
          const [first = key] =
            choices.find(([, other]) => JSON.stringify(other.rule) === JSON.stringify(choice.rule)) ?? [];
          return (
            <article key={key} aria-label={name}>
              <h3>{name}</h3>
              <dl>
                {measures.map(([statistic, field, shown]) => (
                  <div key={field}>
                    <dt>{statisticOf(fishery, statistic).label}</dt>
                    <dd>
                      <strong>{shown(choice.found[field])}</strong>{" "}
                      <span class="help">
                        {t("fresh futures: {value}", { value: shown(choice.fresh[field]) })}
                      </span>
                    </dd>
                  </div>
                ))}
              </dl>
              <div>
                <span class="help">{t("The objectives, on fresh futures:")}</span>{" "}
                <Judged trial={choice.fresh} objectives={found.objectives} />
              </div>
              <p class="help">
                {first === key
                  ? settingsOf(fishery, choice)
                  : t("The same rule as “{choice}”.", { choice: found.choice_names[first] ?? first })}
              </p>
              <Link class="button" to={tune(choice)}>
                {t("Open in Tune")}
              </Link>
            </article>
          );
        })}
      </div>
      <p class="help">{found.choice_method}</p>
    </section>
  );
}
