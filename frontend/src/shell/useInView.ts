import { useCallback, useRef, useState } from "preact/hooks";

/** Whether the element that takes the ref is on screen, so that nothing is asked for that no one would see. */
export function useInView(atFirst = false, rootMargin = "0px") {
  const [inView, setInView] = useState(atFirst);
  const observer = useRef<IntersectionObserver | undefined>(undefined);
  const ref = useCallback((element: Element | null) => {
    observer.current?.disconnect();
    if (!element) return;
    observer.current = new IntersectionObserver(
      (entries) => setInView(Boolean(entries.at(-1)?.isIntersecting)),
      { rootMargin },
    );
    observer.current.observe(element);
  }, []);
  return [ref, inView] as const;
}
