/** Rules ranked by a weighted sum of merits, each scaled from 0 at the worst rule to 1 at the best. */

export const MAX_WEIGHT = 100;

export interface Ranked {
  rule: number;
  merits: number[];
  total: number;
}

/** `values` has a row for each rule, and more is better. */
export function rank(values: number[][], weights: number[]): Ranked[] {
  const ends = weights.map((_, merit) => {
    const column = values.map((row) => row[merit] ?? 0);
    return [Math.min(...column), Math.max(...column)] as const;
  });
  const ranked = values.map((row, rule) => {
    const merits = ends.map(([low, high], merit) =>
      high > low ? ((row[merit] ?? 0) - low) / (high - low) : 1,
    );
    return {
      rule,
      merits,
      total: merits.reduce((sum, value, merit) => sum + value * (weights[merit] ?? 0), 0),
    };
  });
  return ranked.sort((a, b) => b.total - a.total);
}

/** The nearest whole setting of one weight at which another rule wins, the other weights staying as they are. */
export function tippingPoint(ranked: Ranked[], weights: number[], merit: number) {
  const [now, winner] = [weights[merit] ?? 0, ranked[0] as Ranked];
  const settings = Array.from({ length: MAX_WEIGHT + 1 }, (_, weight) => weight);
  for (const weight of settings.sort((a, b) => Math.abs(a - now) - Math.abs(b - now))) {
    const moved = (one: Ranked) => one.total + (weight - now) * (one.merits[merit] ?? 0);
    const best = ranked.reduce((lead, other) => (moved(other) > moved(lead) + 1e-9 ? other : lead), winner);
    if (best !== winner) return { weight, rule: best.rule };
  }
  return undefined;
}
