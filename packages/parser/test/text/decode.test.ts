import { expect, test } from "vitest";
import { decode } from "../../src/index.js";
import { refusalOf } from "../support.js";

test("reads the punctuation that Windows-1252 has and Latin-1 lacks", () => {
  expect(decode(Uint8Array.of(0x80, 0x96, 0x9f, 0xe9, 0xac, 0x85))).toBe("€–Ÿé¬…");
});

test("keeps a CRLF whole wherever it falls in a long text", () => {
  for (const shift of ["", " ", "  "]) {
    expect(decode(Buffer.from(shift + "a\r\n".repeat(50_000))) === shift + "a\n".repeat(50_000)).toBe(true);
  }
});

test.each([
  ["binary", [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0x0d]],
  ["binary", [0, 0, 0, 0]],
  ["damaged UTF-8", [0xef, 0xbb, 0xbf, 0xe9, 0x20]],
  ["damaged UTF-16", [0xff, 0xfe, 0x41]],
  ["UTF-32", [0xff, 0xfe, 0, 0, 0x41, 0, 0, 0]],
])("refuses %s input", (cause, bytes) => {
  expect(refusalOf(() => decode(Uint8Array.from(bytes)))).toContain(cause);
});
