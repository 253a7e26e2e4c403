import { type ComponentChildren, createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Schemas } from "../api/client";

const LEVELS = ["anyone", "guest", "stakeholder", "manager", "scientist", "administrator"] as const;
export type Level = (typeof LEVELS)[number];

export const ROLES = {
  stakeholder: "Stakeholder",
  manager: "Manager",
  scientist: "Scientist",
  administrator: "Administrator",
};

export const Session = createContext({} as { me: Schemas["Me"]; refresh: () => Promise<void> });

/** The server decides. This only keeps out of sight what it would refuse. */
export function useMay() {
  const { level } = useContext(Session).me;
  return (needed: Level) => LEVELS.indexOf(level as Level) >= LEVELS.indexOf(needed);
}

export function Only({ level, children }: { level: Level; children: ComponentChildren }) {
  return useMay()(level) ? children : null;
}
