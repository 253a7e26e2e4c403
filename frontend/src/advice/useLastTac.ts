import { useState } from "preact/hooks";
import { t } from "../language/messages";
import { useTexts } from "../shell/Form";

/** The boxes beside the table. A last TAC belongs to one year, so it is let go once the advice is for another. */
export function useLastTac(draft: string) {
  const { text, field, clear } = useTexts({}, draft);
  const [dropped, setDropped] = useState<string>();
  const lastYear = Number(text("sets")) - 1;
  function type(value: string) {
    field("tac").onChange(value);
    field("sets").onChange("");
    setDropped(undefined);
  }
  /** Told the year of each answer that used it, and says whether that answer may be shown. */
  function serves(year: number) {
    if (!text("tac") || text("sets") === String(year)) return true;
    if (text("sets")) {
      type("");
      setDropped(
        t("The last TAC that you typed, {tac} t, was that of {year}, so it is no longer used.", {
          tac: text("tac"),
          year: lastYear,
        }),
      );
      return false;
    }
    field("sets").onChange(String(year));
    return true;
  }
  const label = text("sets") ? t("The last TAC, of {year}", { year: lastYear }) : t("The last TAC");
  return { box: { label, value: text("tac"), onChange: type }, year: field("year"), serves, dropped, clear };
}
