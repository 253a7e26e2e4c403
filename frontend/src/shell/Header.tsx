import type { ComponentChildren } from "preact";
import icon from "../icon.svg";

export function Header({ children }: { children?: ComponentChildren }) {
  return (
    <header>
      <h1>
        <img src={icon} alt="" width="24" height="24" />
        hcrlab
      </h1>
      {children}
    </header>
  );
}
