import { expect, test } from "vitest";
import { parse } from "../src/index.js";
import { errorOf } from "./support.js";

const LOOPS = 1000;
const times = (count: number, part: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => part(index)).join("");
const inMain = (body: string): string => `int main() { int x; ${body} }`;

test.each([
  ["prob, in sequence", "while x > 0 do x := x - 1 od;".repeat(LOOPS)],
  ["prob, nested", `${"while x > 0 do if * then ".repeat(LOOPS)} skip ${" fi od".repeat(LOOPS)}`],
  ["C, nested", inMain(`${"for (int i = 0; i < x; i++) {".repeat(LOOPS)}${"}".repeat(LOOPS)}`)],
  ["C, in a chain of else if", inMain(`${"if (x) while (x) x--; else ".repeat(LOOPS)};`)],
  [
    "Amber, nested",
    `${times(LOOPS, (depth) => `${" ".repeat(depth)}while x > 0:\n`)}${" ".repeat(LOOPS)}x = 0`,
  ],
  ["pGCL, nested", `nat x; ${"while (0 < x) {".repeat(LOOPS)}${"}".repeat(LOOPS)}`],
  [
    "KoAT",
    `(STARTTERM (FUNCTIONSYMBOLS f0)) (RULES ${times(LOOPS, (at) => `f${at}(x) -> f${at}(x) f${at}(x) -> f${at + 1}(x) `)})`,
  ],
])("reads a thousand loops: %s", (_, source) => {
  expect(parse(source).nodes.filter(({ kind }) => kind === "loop")).toHaveLength(LOOPS);
});

test("a long sequence without separators is not nesting", () => {
  expect(parse(`nat x; ${"x := 1 ".repeat(17_000)}`).nodes).toHaveLength(17_002);
});

test("a long sum is not nesting", () => {
  expect(parse(`x := 0${times(3000, (at) => ` + x${at}`)}`).variables).toHaveLength(3001);
});

test.each([
  ["too many bytes", new Uint8Array(2 ** 26 + 1)],
  ["too many characters", " ".repeat(2 ** 24 + 1)],
  ["too many tokens", ";".repeat(400_001)],
  ["too many letters", `${"x".repeat(201)} := 1`],
  ["too many digits", `x := ${"9".repeat(1001)}`],
  ["too many digits", "x := 1e999999999"],
  ["too many digits", "x := (9^9999)^9999"],
  ["exponent is too large", "x := 9^9^9^9"],
  ["degree", "x := y^101"],
  ["degree", "x := y^60 * z^60"],
  ["too many terms", "x := (a + b + c + d + e + f + g)^100"],
  ["too many products", "x := (a/3 + b/7 + 1/11)^70"],
  ["too many operands", `x := 0${"+1".repeat(10_000)}`],
  ["nested too deeply", `x := ${"(".repeat(20_000)}`],
  ["nested too deeply", `x := ${"-".repeat(300)}1`],
  ["nested too deeply", "while * do ".repeat(20_000)],
  ["population", "x = RV(hypergeometric, 5000, 10, 10)"],
  [
    "too many tokens",
    `#define A0 ;\n${times(30, (at) => `#define A${at + 1} A${at} A${at}\n`)}${inMain("A30")}`,
  ],
  [
    "calls inlined",
    `void f0() { 1; } ${times(30, (at) => `void f${at + 1}() { f${at}(); f${at}(); }`)}${inMain("f30();")}`,
  ],
  [
    "nested too deeply",
    `void f0() { 1; } ${times(300, (at) => `void f${at + 1}() { f${at}(); }`)}${inMain("f300();")}`,
  ],
])("refuses with `%s`, and states the limit (%#)", (cause, source) => {
  expect(errorOf(source)).toMatch(new RegExp(`${cause}.*: the limit is \\d`));
});
