import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

const PAUSE_MS = 200;

/** Out of view, its content is built again only when a drag pauses. A screen reader still finds it up to date. */
export function Unhurried({ inView, children }: { inView: boolean; children: ComponentChildren }) {
  const shown = useRef(children);
  const [due, setDue] = useState<{ children: ComponentChildren }>();
  if (inView || due?.children === children) shown.current = children;
  useEffect(() => {
    if (shown.current === children) return;
    const timer = setTimeout(() => setDue({ children }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [children]);
  return <>{shown.current}</>;
}
