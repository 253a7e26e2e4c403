import { useContext, useEffect } from "preact/hooks";
import { Session, useMay } from "../accounts/session";
import { answer, api } from "../api/client";
import { t } from "../language/messages";
import { go, mirror, type Query } from "../shell/address";
import { Tick } from "../shell/Field";
import { inWords } from "../shell/Notice";
import { useRemembered } from "../shell/useRemembered";
import { Gathering, inMeeting, inRoom, type Room } from "./useRoom";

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
    const entering = ({ target }: Event) => (target as Element).closest("main") && stop();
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
  return [following, setFollowing] as const;
}

interface Props {
  room: Room;
  query: Query;
}

/** On every screen while in a meeting: following the chair, and large type. */
export function MeetingBar({ room, query }: Props) {
  const { failure } = useContext(Gathering);
  const { me } = useContext(Session);
  const chairing = useMay()("manager");
  const [leading, setLeading] = useRemembered(
    `leading ${room.id}`,
    !room.me && (!me.accounts || me.name === room.chair),
  );
  const [following, setFollowing] = useFollowing(room, query);
  const [large, setLarge] = useRemembered("large type", false);
  useLeading(room, query, chairing && leading && room.open && !following);
  useEffect(() => {
    document.documentElement.classList.toggle("presenting", large);
    return () => document.documentElement.classList.remove("presenting");
  }, [large]);
  const tuning = (query.screen ?? "tune") === "tune";
  const elsewhere =
    (tuning || (query.screen === "compare" && !query.job)) &&
    Object.keys({ ...room.futures, ...query }).some(
      (key) => (key in room.futures || key.startsWith("assume.")) && query[key] !== room.futures[key],
    );

  return (
    <section class="meeting-bar" aria-label={t("The meeting")}>
      <strong>{room.title}</strong>
      {room.open ? (
        chairing && <span>{t("Code {code}", { code: room.code })}</span>
      ) : (
        <span class="tag">{t("Ended")}</span>
      )}
      {room.me && room.open && <Tick label={t("Follow the chair")} on={following} onChange={setFollowing} />}
      {chairing && room.open && <Tick label={t("The room follows me")} on={leading} onChange={setLeading} />}
      {chairing && <Tick label={t("Large type")} on={large} onChange={setLarge} />}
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
