import createClient from "openapi-fetch";
import { language, t } from "../language/messages";
import { fetchInTime } from "./deadlines";
import type { components, paths } from "./schema";

export type Schemas = components["schemas"];
export type Fishery = Schemas["FisheryInfo"];
export type RuleInfo = Schemas["RuleInfo"];
export type Control = Schemas["Control"];
export type Evaluation = Schemas["Evaluation"];
export type Summary = Schemas["SummaryInfo"];
export type Statistic = Schemas["StatisticInfo"];
export type Verdict = Schemas["Verdict"];
export type Change = Schemas["Change"];
export type Value = RuleInfo["parameters"][string];
export type Values = Record<string, Value>;

export const api = createClient<paths>({ fetch: fetchInTime });
api.use({
  onRequest({ request }) {
    if (!request.headers.has("Accept-Language")) request.headers.set("Accept-Language", language());
  },
});

/** A request that was refused, or that never reached the server. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly field: string | null = null,
    readonly offline = false,
    /** The server is there, but its database is not. */
    readonly passing = false,
    /** Every problem, when several were found at once. */
    readonly problems: string[] = [],
    /** The message without its field, and without any list of keys. */
    readonly problem = message,
  ) {
    super(message);
  }
}

export function asFailure(error: unknown): Failure {
  return error instanceof Failure ? error : new Failure(t("Something went wrong in this page. Reload it."));
}

interface Reply<Data> {
  data?: Data;
  error?: unknown;
  response: Response;
}

export function unreachable(cause: Error): never {
  const words = ["TimeoutError", "AbortError"].includes(cause.name)
    ? t(
        "The server has not answered. If you were saving something, see whether it is there before trying again.",
      )
    : t("The server cannot be reached. Check that hcrlab is still running.");
  throw new Failure(words, null, true);
}

/** The data of a reply, or a Failure in plain words. */
export async function answer<Data>(request: Promise<Reply<Data>>): Promise<Data> {
  const { data, error, response } = await request.catch(unreachable);
  if (response.ok) return data as Data;
  if (response.status === 401) dispatchEvent(new Event("stranger"));
  const problem = error as Partial<Schemas["Problem"]> | undefined;
  const fallback = t("The server failed (error {status}). Its terminal may say why.", {
    status: response.status,
  });
  throw new Failure(
    problem?.detail ?? fallback,
    problem?.field ?? null,
    !problem?.detail && response.status > 501,
    response.status === 503,
    problem?.problems,
    problem?.problem ?? undefined,
  );
}
