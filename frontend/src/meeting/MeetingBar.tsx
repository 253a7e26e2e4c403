import { useContext, useEffect, useRef } from "preact/hooks";
import { Session, useMay } from "../accounts/session";
import { answer, api } from "../api/client";
import { t } from "../language/messages";
import { go, mirror, type Query } from "../shell/address";
import { Tick } from "../shell/Field";
import { Link } from "../shell/Link";
import { inWords } from "../shell/Notice";
import { useRemembered } from "../shell/useRemembered";
import { suggestSector } from "../verdict/state";
import { stepInWords } from "./Steps";
import { fleetOf, Gathering, inMeeting, inRoom, type Room } from "./useRoom";

const SHARED_SCREENS = ["tune", "compare", "models", "meeting"];
// Each move makes every phone in the room simulate.
const SHOW_EVERY_MS = 1000;

function useLeading(room: Room, query: Query, leading: boolean) {
  const { choose } = useContext(Gathering);
  const { meeting: _, ...shown } = query;
  useEffect(() => {
    if (!leading || !SHARED_SCREENS.includes(query.screen ?? "tune")) return;
    choose("screen", null, async (seen) => {
      await answer(
        api.PUT("/api/v1/meetings/{meeting}/screen", {
          params: { ...inRoom(room).params, query: seen },
          body: { query: shown },
        }),
      );
      await new Promise((resolve) => setTimeout(resolve, SHOW_EVERY_MS));
    });
  }, [leading, JSON.stringify(shown)]);
}

function useFollowing(room: Room, query: Query) {
  const [wanted, setFollowing] = useRemembered(`following ${room.id}`, true);
  const following = wanted && Boolean(room.me) && room.open;
  useEffect(() => {
    const stop = () => setFollowing(false);
    const entering = ({ target }: Event) => (target as Element).closest("main:not(.meeting)") && stop();
    addEventListener("moved", stop);
    addEventListener("input", entering);
    return () => {
      removeEventListener("moved", stop);
      removeEventListener("input", entering);
    };
  }, [room.id]);
  useEffect(() => {
    if (following)
      mirror({
        ...(room.screen.fishery ? room.screen : { ...room.futures, screen: "meeting" }),
        meeting: String(room.id),
      });
    else if (!query.seed) mirror({ ...query, ...inMeeting(room) });
  }, [following, JSON.stringify(room.screen)]);
  // A new step calls everyone back. The address keeps the rule that they were tuning.
  const step = useRef(room.step);
  useEffect(() => {
    if (step.current !== room.step && room.me && !document.querySelector("dialog[open]")) {
      if (!following) mirror({ ...query, screen: "meeting" });
      scrollTo(0, 0);
    }
    step.current = room.step;
  }, [room.step]);
  return [following, setFollowing] as const;
}

/** `--fit` is how many times 1280 by 720 the window holds. */
function useFit(projecting: boolean) {
  useEffect(() => {
    if (!projecting) return;
    const root = document.documentElement;
    const fit = () => root.style.setProperty("--fit", String(Math.min(innerWidth / 1280, innerHeight / 720)));
    fit();
    root.classList.add("presenting");
    addEventListener("resize", fit);
    return () => {
      root.classList.remove("presenting");
      removeEventListener("resize", fit);
    };
  }, [projecting]);
}

interface Props {
  room: Room;
  query: Query;
}

/** On every screen while in a meeting: the question, the step, and following the chair. */
export function MeetingBar({ room, query }: Props) {
  const { failure, projecting, setProjecting } = useContext(Gathering);
  const { me } = useContext(Session);
  const chairing = useMay()("manager");
  const [leading, setLeading] = useRemembered(
    `leading ${room.id}`,
    !room.me && (!me.accounts || me.name === room.chair),
  );
  const [following, setFollowing] = useFollowing(room, query);
  useLeading(room, query, chairing && leading && room.open && !following);
  useFit(chairing && projecting);
  useEffect(() => suggestSector(room.futures.fishery ?? "", fleetOf(room)), [fleetOf(room)]);
  const tuning = (query.screen ?? "tune") === "tune";
  const elsewhere =
    (tuning || (query.screen === "compare" && !query.job)) &&
    Object.keys({ ...room.futures, ...query }).some(
      (key) => (key in room.futures || key.startsWith("assume.")) && query[key] !== room.futures[key],
    );

  return (
    <section class="meeting-bar" aria-label={t("The meeting")}>
      <strong class="question">{room.question}</strong>
      {query.screen !== "meeting" && (
        <Link class="link" to={{ ...query, screen: "meeting" }}>
          {stepInWords(room.step)}
        </Link>
      )}
      {room.open ? (
        chairing && <span>{t("Code {code}", { code: room.code })}</span>
      ) : (
        <span class="tag">{t("Ended")}</span>
      )}
      {room.me && room.open && <Tick label={t("Follow the chair")} on={following} onChange={setFollowing} />}
      {chairing && room.open && <Tick label={t("The room follows me")} on={leading} onChange={setLeading} />}
      {chairing && <Tick label={t("Projector")} on={projecting} onChange={setProjecting} />}
      {chairing && (
        <button
          type="button"
          class="quiet"
          onClick={() => go({ fishery: query.fishery, screen: "meeting", meeting: undefined })}
        >
          {t("Step out")}
        </button>
      )}
      {elsewhere && (
        <button
          type="button"
          class="link"
          onClick={() =>
            go({
              ...Object.fromEntries(Object.entries(query).filter(([key]) => !key.startsWith("assume."))),
              ...room.futures,
            })
          }
        >
          {t("These are not the meeting's futures. Go back to them")}
        </button>
      )}
      {failure && (
        <span class="problem" role="alert">
          {failure.offline ? t("Not connected. Your choices are kept, and will be sent.") : inWords(failure)}
        </span>
      )}
    </section>
  );
}
