import type { ComponentChildren } from "preact";

/** A table that scrolls sideways on a phone, by keyboard too. */
export function Table({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the focus
    <section class="scroller" aria-label={label} tabIndex={0}>
      <table>{children}</table>
    </section>
  );
}
