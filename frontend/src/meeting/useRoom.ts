import { createContext } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { answer, api, asFailure, type Failure, type Fishery, type Schemas } from "../api/client";
import { msg } from "../language/messages";
import type { Query } from "../shell/address";
import { useNarrow } from "../shell/useNarrow";
import { useRemembered } from "../shell/useRemembered";

export type Proposal = Schemas["ProposalInfo"];
export type Room = Omit<Schemas["Room"], "proposals"> & { proposals: Proposal[] };

type Counted = Schemas["Counted"] & { meeting?: number };

export interface InRoom {
  fishery: Fishery;
  room: Room;
}

export const SENDING = msg("Sending. Not confirmed yet");

const RETRY_MS = 1500;
const REFUSED_MS = 15_000;
const WAIT_SECONDS = 10;
const pause = (ms = RETRY_MS) => new Promise((resolve) => setTimeout(resolve, ms));
const isPassing = ({ offline, passing }: Failure) => offline || passing;

const OVERTAKEN = Symbol();

/** An earlier copy of a choice got there first, so this one must be sent again. */
function unlessOvertaken(error: unknown) {
  if (asFailure(error).field !== "seen") throw error;
  return OVERTAKEN;
}

const isCounted = (reply: unknown): reply is Counted => reply instanceof Object && "approved" in reply;

/** The reply to a vote holds all that it changes for a guest, so the meeting is not read again. */
function withVotes(room?: Room, counted?: Counted) {
  if (!room?.me || counted?.meeting !== room.id || counted.revision <= room.revision) return room;
  return { ...room, me: { ...room.me, approved: counted.approved, rejected: counted.rejected } };
}

export const inRoom = (room: Room) => ({ params: { path: { meeting: room.id } } });

export const isOpen = (room: Room) => room.open && !room.decisions.length;
export const fleetOf = (room: Room) => (room.me && room.fleets[room.me.sector]) ?? undefined;
export const ruleOf = (room: Room, id: number | null) => room.proposals.find((rule) => rule.id === id);
export const baselineFirst = (room: Room) =>
  room.proposals.toSorted((a, b) => Number(b.id === room.baseline) - Number(a.id === room.baseline));

/** A meeting, kept up to date. It picks up again by itself after a lost connection or a restart. */
export function useRoom(meeting: number | undefined) {
  const [state, setState] = useState<{ room?: Room; failure?: Failure }>({});
  const [waiting, setWaiting] = useState<Record<string, unknown>>({});
  const outbox = useRef(new Map<string, () => Promise<unknown>>()).current;
  const revisions = useRef(new Map<number | undefined, number>()).current;
  const [counted, setCounted] = useState<Counted>();
  const [refusal, setRefusal] = useState<Failure>();

  const [projecting, setProjecting] = useRemembered("projector", false);
  const narrow = useNarrow() || projecting; // the projector's chart has a small frame, enlarged
  const [plotted, setPlotted] = useState(false);
  const latest = useRef<{ shape?: object; room?: Room }>({}).current;
  const shape = useMemo(() => ({ narrow, tradeoff: plotted }), [meeting, narrow, plotted]);
  latest.shape = shape;

  /** The rules and their plot are sent only when they have changed. */
  async function read(after?: number, signal?: AbortSignal) {
    const { shape: asked, room: held } = latest;
    const query = { after, wait: WAIT_SECONDS, stamp: held?.stamp, ...asked };
    const params = { path: { meeting: meeting as number }, query };
    const sent = await answer(api.GET("/api/v1/meetings/{meeting}", { params, signal }));
    if (sent) revisions.set(sent.id, sent.revision);
    if (asked !== latest.shape) return;
    const kept = sent?.proposals ? {} : { proposals: held?.proposals, tradeoff: held?.tradeoff };
    const room = sent ? ({ ...sent, ...kept } as Room) : undefined;
    latest.room = room ?? latest.room;
    setState((now) =>
      room && !(now.room?.id === room.id && now.room.revision > room.revision)
        ? { room }
        : now.failure
          ? { room: now.room }
          : now,
    );
    return sent?.revision;
  }

  useEffect(() => {
    if (meeting === undefined) return;
    const watch = new AbortController();
    (async () => {
      let after: number | undefined;
      while (!watch.signal.aborted) {
        try {
          after = (await read(after, watch.signal)) ?? after;
        } catch (error) {
          if (watch.signal.aborted) return;
          const failure = asFailure(error);
          setState((now) => ({ room: isPassing(failure) ? now.room : undefined, failure }));
          after = undefined;
          await pause(isPassing(failure) ? RETRY_MS : REFUSED_MS);
        }
      }
    })();
    return () => watch.abort();
  }, [shape]);

  /**
   * Send a choice until the server confirms it. It is in `waiting` until then, and a later one under the same key
   * takes its place. By `seen`, the server refuses a copy that arrives after a later choice.
   */
  async function choose(key: string, value: unknown, send: (query: { seen?: number }) => Promise<unknown>) {
    const running = outbox.has(key);
    outbox.set(key, () => send({ seen: revisions.get(meeting) }));
    setWaiting((now) => ({ ...now, [key]: value }));
    setRefusal(undefined);
    if (running) return;
    for (let sent: unknown; sent !== outbox.get(key); ) {
      const next = outbox.get(key);
      try {
        const reply = await next?.().catch(unlessOvertaken);
        if (isCounted(reply)) {
          revisions.set(meeting, Math.max(reply.revision, revisions.get(meeting) ?? 0));
          setCounted((now) =>
            now?.meeting === meeting && now && now.revision > reply.revision ? now : { ...reply, meeting },
          );
        } else await read();
        if (reply !== OVERTAKEN) sent = next;
      } catch (error) {
        if (isPassing(asFailure(error))) await pause();
        else {
          setRefusal(asFailure(error));
          sent = next;
        }
      }
    }
    outbox.delete(key);
    setWaiting(({ [key]: _, ...rest }) => rest);
  }

  const room = useMemo(() => withVotes(state.room, counted), [state.room, counted]);
  return {
    room: room?.id === meeting ? room : undefined,
    failure: meeting === undefined ? undefined : (state.failure ?? refusal),
    waiting,
    choose,
    setPlotted,
    projecting,
    setProjecting,
    refresh: () => read(),
  };
}

export const Gathering = createContext({} as ReturnType<typeof useRoom>);

export const inMeeting = (room: Room, more: Query = {}) => ({
  ...room.futures,
  meeting: String(room.id),
  ...more,
});
