import { useEffect, useRef, useState } from "preact/hooks";
import { asFailure, type Failure } from "./client";

const RETRY_MS = 2000;

export interface Latest<Request, Data> {
  /** The last good answer, and what was asked to get it. It stays while a newer one is on its way. */
  data?: Data;
  asked?: Request;
  failure?: Failure;
  busy: boolean;
  reload: () => Promise<void>;
}

/**
 * Keeps an answer up to date with a request that may change many times a second.
 *
 * One request is in flight at a time, and only the newest waits behind it. So answers arrive in order,
 * a drag is followed as fast as the server allows, and no queue builds up.
 */
export function useLatest<Request, Data>(
  request: Request,
  send: (request: Request) => Promise<Data>,
): Latest<Request, Data> {
  const [shown, show] = useState<{ data?: Data; asked?: Request; failure?: Failure; key?: string }>({});
  const line = useRef({ request, send, key: "", sent: "", running: false, stopped: false, timer: 0 }).current;
  Object.assign(line, { request, send, key: JSON.stringify(request) });

  async function pump() {
    if (line.running) return;
    line.running = true;
    clearTimeout(line.timer);
    while (line.sent !== line.key && !line.stopped) {
      const { request: asked, key } = line;
      line.sent = key;
      try {
        show({ data: await line.send(asked), asked, key });
      } catch (error) {
        const failure = asFailure(error);
        if (key === line.key) show((before) => ({ ...before, failure, key }));
        if (failure.offline || failure.passing) line.timer = window.setTimeout(reload, RETRY_MS);
      }
    }
    line.running = false;
  }

  function reload() {
    line.sent = "";
    return pump();
  }

  // Not in an effect, which would wait for the next frame.
  if (line.sent !== line.key) queueMicrotask(pump);
  useEffect(
    () => () => {
      line.stopped = true;
    },
    [line],
  );
  return { ...shown, busy: shown.key !== line.key, reload };
}
