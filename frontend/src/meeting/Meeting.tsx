import { useContext } from "preact/hooks";
import { Only, useMay } from "../accounts/session";
import { Caption } from "../charts/caption";
import { Fold } from "../controls/Fold";
import { msg, t } from "../language/messages";
import { update } from "../shell/address";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { Board } from "./Board";
import { Decided, Decision } from "./Decision";
import { Door } from "./Door";
import { Join } from "./Join";
import { Ranking } from "./Ranking";
import { Start } from "./Start";
import { Gathering } from "./useRoom";

const VIEWS = {
  door: [msg("Joining"), Door],
  rules: [msg("The rules"), Board],
  ranking: [msg("Ranking by sector"), Ranking],
  decision: [msg("Decision and report"), Decision],
} as const;

export function Meeting(props: ScreenProps) {
  const { room, failure } = useContext(Gathering);
  const chairing = useMay()("manager");
  const { query } = props;
  if (!room)
    return (
      <main class="page sheet">
        <h1>{t("Meeting")}</h1>
        <Notice failure={failure} />
        {query.meeting && !failure ? (
          <p role="status">{t("Opening the meeting…")}</p>
        ) : (
          <>
            <Only level="manager">
              <Start {...props} />
            </Only>
            <Join />
          </>
        )}
      </main>
    );
  const usual = !room.open ? "decision" : room.me ? "rules" : "door";
  const view = (
    !chairing ? "rules" : Object.hasOwn(VIEWS, query.show ?? "") ? query.show : usual
  ) as keyof typeof VIEWS;
  const View = VIEWS[view][1];
  return (
    <main class="page meeting">
      <h1 class="unseen">{room.title}</h1>
      {chairing && (
        <div class="tabs">
          {Object.entries(VIEWS).map(([key, [label]]) => (
            <button key={key} type="button" aria-pressed={key === view} onClick={() => update({ show: key })}>
              {t(label)}
            </button>
          ))}
        </div>
      )}
      <Caption.Provider value={room.caption}>
        <Decided room={room} />
        <View {...props} room={room} />
      </Caption.Provider>
      {!chairing && (
        <Fold title={t("Join another meeting")}>
          <Join />
        </Fold>
      )}
    </main>
  );
}
