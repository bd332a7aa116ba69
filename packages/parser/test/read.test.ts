import { validateProgram } from "@surely/pcfg";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FORMATS, type Format } from "../src/format.js";
import { InputError, parse, read } from "../src/index.js";
import { SAMPLES } from "./samples.js";
import { errorOf, programOf, shapeOf } from "./support.js";

const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

const SAVINGS: Record<string, (text: string) => string | Uint8Array> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "a string with a mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16LE without a mark": utf16,
  "UTF-16BE without a mark": (text) => utf16(text).swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  "decomposed accents": (text) => text.normalize("NFD"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replaceAll("    ", "\t"),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "trailing blanks": (text) => text.replaceAll("\n", " \t\n"),
  "no last newline": (text) => text.trimEnd(),
  "blank lines first": (text) => `\n\n${text}`,
  "a last semicolon": (text) => `${text.trimEnd()};`,
  "a DOS end mark": (text) => `${text}\x1a`,
};

describe.each(FORMATS)("%s", (format) => {
  const text = SAMPLES[format];
  const expected = shapeOf(programOf(text, { format }));

  test.each(Object.entries(SAVINGS))("is recognised and reads the same with %s", (_, save) => {
    const reading = read(save(text));
    expect(reading.format).toBe(format);
    expect(shapeOf(reading.program)).toEqual(expected);
  });

  test("gives every node a span inside the text", () => {
    const lines = text.split("\n");
    for (const { span } of parse(text).nodes) {
      expect(span?.column).toBeLessThanOrEqual((lines[(span?.line ?? 0) - 1]?.length ?? -1) + 1);
    }
  });

  test.each(["", " \n", "/* nothing */"])("refuses the empty program %j", (empty) => {
    expect(errorOf(empty, { format })).toContain("empty");
  });

  test("turns any mutation into a valid program or an input error", () => {
    const words = text.split(/(\s+|\W)/).filter((word) => word !== "");
    const place = fc.nat(words.length - 1);
    const edits = fc.array(fc.tuple(place, fc.option(place, { freq: 3 })), { minLength: 1, maxLength: 2 });
    let accepted = 0;
    const property = fc.property(edits, (changes) => {
      const mutated = [...words];
      for (const [at, from] of changes) mutated[at] = from === null ? "" : (words[from] as string);
      try {
        validateProgram(parse(mutated.join(""), { format }));
        accepted++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
    expect(accepted).toBeGreaterThan(3);
  });
});

test("an extension outranks the content, and the option outranks both", () => {
  expect(errorOf("x = 1\ny = 2", { fileName: "walk.PROB" })).toContain("`:=`");
  expect(read("x = 1\ny = 2", { fileName: "walk.prob", format: "amber" }).format).toBe("amber");
  expect(read("x = 1\ny = 2", { fileName: "v1.2/walk" }).format).toBe("amber");
});

test("comments do not sway the choice of format", () => {
  expect(read("// int main() { (RULES @\nwhile x > 0 do skip od").format).toBe("prob");
  expect(read("# x := 1\nwhile x > 0:\n  x = x - 1").format).toBe("amber");
});

test("checks its arguments", () => {
  expect(errorOf("skip", { format: "java" as Format })).toBe(
    "there is no format `java`; expected prob, c, amber, pgcl or koat",
  );
  expect(() => parse(5 as never)).toThrow(TypeError);
});
