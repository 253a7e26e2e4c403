import { expect, test } from "vitest";
import { grouped, type Picked } from "./sources";

test("each folder and each zip is a run, and the loose files are one", () => {
  const paths = ["a/Report.sso", "a/ss3.exe", "a/in/wtatage.ss", "b.zip", "natage.csv", "fatage.csv"];
  const runs = grouped(paths.map((path): Picked => [path, new File([], path)]));
  expect([...runs].map(([name, files]) => [name, files.length])).toEqual([
    ["a", 2],
    ["b.zip", 1],
    ["natage.csv", 2],
  ]);
});
