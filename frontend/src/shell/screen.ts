import type { Fishery, RuleInfo } from "../api/client";
import type { Query } from "./address";

export interface ScreenProps {
  fishery: Fishery;
  saved: RuleInfo[];
  query: Query;
  onSavedChange: () => Promise<void>;
}
