import { typed } from "../shell/Field";

export type Columns = Record<string, (number | null)[]>;

/** What was read stays a number, since as a text it might mean another in another language. */
type Cell = string | number;

export const numberIn = (cell?: Cell) => (typeof cell === "number" ? cell : typed(cell));

/** A table as it is being typed: cells by series and then by year. */
export interface Sheet {
  first: number;
  last: number;
  cells: Record<string, Record<number, Cell>>;
}

const FEWEST_YEARS = 5;

export const yearsOf = ({ first, last }: Sheet) =>
  Array.from({ length: last - first + 1 }, (_, row) => first + row);

/** Without the years before any value. */
export function sheetOf({ year = [], ...series }: Columns): Sheet {
  const years = year as number[];
  const cells = Object.fromEntries(
    Object.entries(series).map(([name, values]) => [
      name,
      Object.fromEntries(values.flatMap((value, row) => (value === null ? [] : [[years[row], value]]))),
    ]),
  );
  const known = Object.values(cells).flatMap((own) => Object.keys(own).map(Number));
  const last = Math.max(...years);
  return { first: known.length ? Math.min(...known) : last + 1 - FEWEST_YEARS, last, cells };
}

export function columnsOf(sheet: Sheet): Columns {
  const years = yearsOf(sheet);
  const series = Object.entries(sheet.cells).map(([name, own]) => [
    name,
    years.map((year) => numberIn(own[year]) ?? null),
  ]);
  return { year: years, ...Object.fromEntries(series) };
}

/** The series and year of each cell that holds something other than a number. */
export const unreadable = (sheet: Sheet) =>
  Object.entries(sheet.cells).flatMap(([name, own]) =>
    yearsOf(sheet)
      .filter((year) => typeof numberIn(own[year]) === "string")
      .map((year) => [name, year] as const),
  );

/** The values of `over` take the place of those of the same series and year. */
export function merged(sheet: Sheet, over: Sheet): Sheet {
  const names = Object.keys({ ...sheet.cells, ...over.cells });
  return {
    first: Math.min(sheet.first, over.first),
    last: Math.max(sheet.last, over.last),
    cells: Object.fromEntries(names.map((name) => [name, { ...sheet.cells[name], ...over.cells[name] }])),
  };
}

export const withCell = (sheet: Sheet, name: string, year: number, cell: Cell) =>
  merged(sheet, { first: year, last: year, cells: { [name]: { [year]: cell } } });
