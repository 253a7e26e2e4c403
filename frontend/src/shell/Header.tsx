import type { ComponentChildren } from "preact";
import { language, t } from "../language/messages";
import type { Languages } from "../language/useLanguage";

export function Header({ children }: { children?: ComponentChildren }) {
  return (
    <header>
      <span class="brand">hcrlab</span>
      {children}
    </header>
  );
}

export function LanguageSelect({ languages, choose }: Languages) {
  if (Object.keys(languages).length < 2) return null;
  return (
    <select
      class="language"
      aria-label={t("Language")}
      value={language()}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {Object.entries(languages).map(([code, name]) => (
        <option key={code} value={code} lang={code}>
          {name}
        </option>
      ))}
    </select>
  );
}
