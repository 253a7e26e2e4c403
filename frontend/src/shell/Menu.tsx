import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface Props {
  label: ComponentChildren;
  /** For a label that is only a sign. */
  name?: string;
  class?: string;
  children: ComponentChildren;
}

/** A button that opens a short list. It shuts on Escape, on a press elsewhere, and once a link or button in it is used. */
export function Menu({ label, name, children, ...rest }: Props) {
  const [open, setOpen] = useState(false);
  const whole = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!open) return;
    const opener = whole.current?.firstElementChild as HTMLElement;
    function shut(event: Event) {
      const target = event.target as Element;
      if (event instanceof KeyboardEvent) {
        if (event.key !== "Escape") return;
        opener.focus();
      } else if (opener.contains(target)) return;
      else if (whole.current?.contains(target) && (event.type === "focusin" || !target.closest("a, button")))
        return;
      setOpen(false);
    }
    const events = ["click", "keydown", "focusin"];
    for (const event of events) addEventListener(event, shut);
    return () => {
      for (const event of events) removeEventListener(event, shut);
    };
  }, [open]);
  return (
    <div class={`menu ${rest.class ?? ""}`} ref={whole}>
      <button type="button" aria-label={name} aria-expanded={open} onClick={() => setOpen(!open)}>
        {label}
      </button>
      {open && <div class="items">{children}</div>}
    </div>
  );
}
