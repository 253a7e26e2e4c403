import type { ComponentProps } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

const SIZES = [1, 0.94, 0.88, 0.82, 0.76, 0.7, 0.64];

const overflows = (box: Element) => box.scrollHeight > box.clientHeight + 1;

/** A part of the projector's screen, in the largest type at which it holds all its words. */
export function Fitted(props: ComponentProps<"section">) {
  const ref = useRef<HTMLElement>(null);
  function fit() {
    const box = ref.current;
    if (!box) return;
    for (const size of SIZES) {
      box.style.fontSize = `${size}em`;
      if (![box, ...box.querySelectorAll(".scroller")].some(overflows)) return;
    }
  }
  useLayoutEffect(fit);
  useEffect(() => {
    const observer = new ResizeObserver(() => requestAnimationFrame(fit));
    if (ref.current?.parentElement) observer.observe(ref.current.parentElement);
    document.fonts.ready.then(fit);
    return () => observer.disconnect();
  }, []);
  return <section {...props} ref={ref} />;
}
