import { useContext } from "preact/hooks";
import { Only, useMay } from "../accounts/session";
import { Caption } from "../charts/caption";
import { Fold } from "../controls/Fold";
import { t } from "../language/messages";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { Board } from "./Board";
import { Decision } from "./Decision";
import { Invitation, People } from "./Door";
import { Join } from "./Join";
import { Projector } from "./Projector";
import { Question } from "./Question";
import { Start } from "./Start";
import { Steps, stepInWords } from "./Steps";
import { Gathering } from "./useRoom";
import { Vote } from "./Votes";

const VIEWS = { question: Question, options: Board, proposals: Board, vote: Vote, decision: Decision };

export function Meeting(props: ScreenProps) {
  const { room, failure, projecting } = useContext(Gathering);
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
  if (chairing && projecting) return <Projector fishery={props.fishery} room={room} />;
  const View = VIEWS[room.step];
  return (
    <main class="page meeting">
      <div class="heading">
        <div>
          <p class="help words">{room.title}</p>
          <h1>{stepInWords(room.step)}</h1>
        </div>
        {chairing && <Steps room={room} />}
      </div>
      <Caption.Provider value={room.caption}>
        <View {...props} room={room} />
      </Caption.Provider>
      {!chairing && (
        <Fold title={t("Join another meeting")}>
          <Join />
        </Fold>
      )}
      {chairing && room.step !== "question" && (
        <Fold title={t("Who is here, and how to join")}>
          <div class="halves">
            <Invitation room={room} />
            <People room={room} />
          </div>
        </Fold>
      )}
    </main>
  );
}
