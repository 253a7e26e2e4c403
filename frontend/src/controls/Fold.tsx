import type { ComponentChildren } from "preact";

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
  return (
    <details class="fold">
      <summary>
        {title} {note && <span class="note">{note}</span>}
      </summary>
      {children}
    </details>
  );
}
