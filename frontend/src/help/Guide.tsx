import { useState } from "preact/hooks";
import { explain, Terms } from "./Terms";

const SEEN = "guide seen";

export function Steps() {
  return (
    <ol class="first-steps">
      <li>
        <strong>Move a slider.</strong>{" "}
        <Terms text="It changes the harvest control rule, which sets each year's TAC." />
      </li>
      <li>
        <strong>Watch the results.</strong>{" "}
        <Terms text="The rule is tried on hundreds of futures. More catch usually costs more risk." />
      </li>
      <li>
        <strong>Save what you like,</strong> to compare it with other rules. A dotted word explains itself
        when pressed.
      </li>
    </ol>
  );
}

/** Shown until this browser puts it away. Help has it afterwards. */
export function Guide() {
  const [seen, setSeen] = useState(() => SEEN in localStorage);
  if (seen) return null;
  function putAway() {
    localStorage.setItem(SEEN, "yes");
    setSeen(true);
  }
  return (
    <section class="guide" aria-label="New here?">
      <Steps />
      <div>
        <button type="button" onClick={putAway}>
          Got it
        </button>
        <button type="button" class="link" onClick={() => explain()}>
          Tell me more
        </button>
      </div>
    </section>
  );
}
