import type { Status } from "../job.js";

const CODES = { green: "1;32", red: "1;31", yellow: "1;33", magenta: "1;35", dim: "2" } as const;

export type Colour = keyof typeof CODES;
export type Paint = (colour: Colour, text: string) => string;

export const STATUS_COLOURS: Readonly<Record<Status, Colour>> = {
  proved: "green",
  done: "green",
  refuted: "red",
  unknown: "yellow",
  error: "magenta",
  fault: "magenta",
};

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

/** Colours on a terminal or with FORCE_COLOR, and never with NO_COLOR. */
export function painterFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal(stream);
  return (colour, text) => (wanted && !NO_COLOR ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text);
}
