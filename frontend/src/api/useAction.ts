import { useState } from "preact/hooks";
import { asFailure, type Failure } from "./client";

/** Runs what a button asks for, and keeps whether it is under way and why it failed. */
export function useAction() {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  async function run(action: () => Promise<unknown>) {
    setState({ busy: true });
    try {
      await action();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, failure: asFailure(error) });
    }
  }
  return { ...state, run, clear: () => setState({ busy: false }) };
}
