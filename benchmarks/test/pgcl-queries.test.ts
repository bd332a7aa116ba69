import { expect, test } from "vitest";
import { queriesIn } from "../src/pgcl-queries.js";

test("a pre-expectation is taken as it stands, quoted or not", () => {
  expect(queriesIn('// ARGS: --post n --pre "[n < 3]*2" --checker both\nnat n;')).toEqual([
    { post: "n", pre: "[n < 3]*2" },
  ]);
});

test("a property is infinite where no bracket covers it", () => {
  const [query] = queriesIn('# a remark\n\n#a.pgcl --post "[n=1]" --prop "[n=0]*0.5 + [2<n]*0"');
  expect(query?.pre).toBe("[n=0]*0.5 + [2<n]*0 + [not (n=0) & not (2<n)]*\\infty");
});

test("comments after the first statement hold no query", () => {
  expect(queriesIn('nat n;\n# --post n --pre "n"')).toEqual([]);
});
