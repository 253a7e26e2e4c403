import { useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { language, speak } from "./messages";

const CHOSEN = "language";

/** Each person's own language: at first the browser's. `english` overrides it, for the Workbench. */
export function useLanguage(english: boolean) {
  const [chosen, setChosen] = useState(() => localStorage.getItem(CHOSEN) ?? navigator.languages.join());
  const wanted = english ? "en" : chosen;
  const { data, failure } = useLatest(wanted, (own) =>
    answer(api.GET("/api/v1/messages", { headers: { "Accept-Language": own } })),
  );
  if (data && data.language !== language()) {
    speak(data);
    document.documentElement.lang = data.language;
  }
  function choose(code: string) {
    localStorage.setItem(CHOSEN, code);
    setChosen(code);
  }
  return { ready: Boolean(data || failure), languages: english ? {} : (data?.languages ?? {}), choose };
}

export type Languages = ReturnType<typeof useLanguage>;
