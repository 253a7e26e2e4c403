import type { ComponentChildren } from "preact";
import { go, link, type Patch, type Query } from "./address";

/** Another screen, with the rest of the state kept, so that a rule being tuned is still there on return. */
export const toScreen = (query: Query, screen: string, more: Patch = {}): Patch => ({
  ...query,
  screen: screen === "tune" ? undefined : screen,
  ...more,
});

interface Props {
  to: Patch;
  class?: string;
  "aria-current"?: "page";
  "aria-label"?: string;
  children: ComponentChildren;
}

/** A real link, which an ordinary click follows without loading the page again. */
export function Link({ to, ...rest }: Props) {
  function follow(event: MouseEvent) {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
    scrollTo(0, 0);
  }
  return <a href={link(to)} onClick={follow} {...rest} />;
}
