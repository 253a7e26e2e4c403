/** A connection that a sleeping phone has lost may never say so. So no request is waited on for ever. */

const USUAL = 30;
// In seconds, by method and path. The first that matches counts.
const DEADLINES: [RegExp, number][] = [
  // Choices, which are safe to send again.
  [/^PUT \/meetings\/\d+\/(votes\/\d+|priorities|proposals\/\d+|screen|agenda)$/, 6],
  [/^GET \/meetings\/\d+$/, 15],
  // Live simulation.
  [/^POST \/(evaluate|replay|meetings\/\d+\/(proposals|decisions))$/, 120],
  // What carries files, or may queue behind the server's slow work.
  [
    /^POST \/(compare.*|tables|jobs|searches|meetings(\/\d+\/compromise)?|fisheries|fishery-files|imports.*|example-fishery)$/,
    600,
  ],
  [/^POST \/fisheries\/[^/]+\/(advice|copies|fits|reference-points|versions)/, 600],
  [/^GET \/(searches\/|fisheries\/[^/]+\/(checks|diagnostics|models|reference-points))|\/table\./, 600],
];

/** The deadline covers the reply's body too. */
export function fetchInTime(request: Request): Promise<Response> {
  const route = `${request.method} ${new URL(request.url).pathname.replace("/api/v1", "")}`;
  const seconds = DEADLINES.find(([pattern]) => pattern.test(route))?.[1] ?? USUAL;
  const [deadline, either] = [AbortSignal.timeout(1000 * seconds), new AbortController()];
  // AbortSignal.any is too new for some phones.
  for (const signal of [deadline, request.signal])
    signal.addEventListener("abort", () => either.abort(signal.reason));
  return fetch(request, { signal: either.signal });
}
