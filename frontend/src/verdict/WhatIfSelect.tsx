import { useContext, useRef } from "preact/hooks";
import type { Fishery } from "../api/client";
import { t } from "../language/messages";
import { Gathering } from "../meeting/useRoom";
import { type Query, update } from "../shell/address";
import { assuming, whatIfIn } from "./whatIfs";

/** Chooses a standard robustness test, and says so whenever the results are under changed assumptions. */
export function WhatIfSelect({ fishery, query }: { fishery: Fishery; query: Query }) {
  const fixed = useContext(Gathering).room?.futures ?? {};
  const menu = useRef<HTMLSelectElement>(null);
  const current = whatIfIn(fishery.what_ifs, query, fixed);
  const on = current !== "off";
  function choose(name?: string) {
    const chosen = fishery.what_ifs.find(({ key }) => key === name);
    update(assuming(query, fixed, chosen));
    menu.current?.focus();
  }
  return (
    <div class={on ? "what-if-select on" : "what-if-select"}>
      <div class="shown">
        {/* The menu lies unseen over these words, since its own could not wrap on a phone. */}
        <span aria-hidden="true">
          {on
            ? t("What if: {label}", {
                label: current === "custom" ? t("Changed assumptions") : current.label,
              })
            : t("What if…")}
        </span>
        <select
          ref={menu}
          aria-label={t("What if")}
          value={typeof current === "string" ? current : current.key}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          <option value="off">{t("No what-if")}</option>
          <optgroup label={t("Assumed, to test the rule")}>
            {fishery.what_ifs.map(({ key, label }) => (
              <option key={key} value={key}>
                {label}
              </option>
            ))}
          </optgroup>
          {current === "custom" && <option value="custom">{t("Changed assumptions")}</option>}
        </select>
      </div>
      {on && (
        <button
          type="button"
          aria-label={t("Turn the what-if off")}
          title={t("Turn the what-if off")}
          onClick={() => choose()}
        >
          ✕
        </button>
      )}
    </div>
  );
}
