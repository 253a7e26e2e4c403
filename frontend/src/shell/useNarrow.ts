import { useEffect, useState } from "preact/hooks";

const WIDTHS = { phone: matchMedia("(max-width: 720px)"), menu: matchMedia("(max-width: 1000px)") };

export const isPhone = () => WIDTHS.phone.matches;

export function useNarrow(as: keyof typeof WIDTHS = "phone"): boolean {
  const width = WIDTHS[as];
  const [narrow, setNarrow] = useState(width.matches);
  useEffect(() => {
    const follow = () => setNarrow(width.matches);
    width.addEventListener("change", follow);
    return () => width.removeEventListener("change", follow);
  }, []);
  return narrow;
}
