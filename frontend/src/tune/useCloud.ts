import { useEffect, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";

const SETTLED_MS = 400;

/** Has the server make the cloud of a family's rules. While an assumption is being dragged, none is asked for. */
export function useCloud(request: Schemas["CloudRequest"] | undefined, objectives: string) {
  const key = JSON.stringify([request, objectives]);
  const [settled, settle] = useState({ key, request });
  useEffect(() => {
    const timer = setTimeout(() => settle({ key, request }), SETTLED_MS);
    return () => clearTimeout(timer);
  }, [key]);
  const latest = useLatest(
    settled,
    async ({ request: body }) => body && answer(api.POST("/api/v1/cloud", { body })),
  );
  const growing = latest.data?.done === false && !latest.failure;
  usePolled(latest, growing ? 1000 * (latest.data?.retry_after ?? 1) : undefined);
  // What the sliders do changes little with the futures, so the last words stay until the new ones come.
  const [kept, keep] = useState<{ family?: string; effects: Schemas["CloudInfo"]["effects"] }>({
    effects: {},
  });
  const { data, asked } = latest;
  useEffect(() => {
    if (data && Object.keys(data.effects).length)
      keep({ family: asked?.request?.family, effects: data.effects });
  }, [data]);
  return {
    done: Boolean(data?.done && asked?.key === key),
    size: asked?.key === key ? (data?.size ?? 0) : 0,
    effects: kept.family === request?.family ? kept.effects : {},
  };
}
