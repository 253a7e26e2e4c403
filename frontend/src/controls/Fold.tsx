import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

/** A group of controls that stays shut until wanted. `note` says what is set inside. */
export function Fold({
  title,
  note,
  children,
}: {
  title: string;
  note?: string;
  children: ComponentChildren;
}) {
  // What has never been shown is not built, since a slider's every move builds the rest again.
  const [opened, setOpened] = useState(false);
  return (
    <details class="fold" onToggle={() => setOpened(true)}>
      <summary>
        {title} {note && <span class="note">{note}</span>}
      </summary>
      {opened && children}
    </details>
  );
}
