import { constants, createReadStream, openSync, readFileSync, type Stats, statSync } from "node:fs";
import { Socket } from "node:net";
import { addAbortSignal, type Readable } from "node:stream";
import type { Source } from "../job.js";
import { Refusal } from "../status.js";
import { systemReason } from "./errors.js";

/** Stands for standard input, or for standard output after a flag. */
export const STANDARD_STREAM = "-";

/** The readers refuse more too. Stopping here keeps an endless input out of memory. */
const LARGEST_MEBIBYTES = 64;
const LARGEST_BYTES = LARGEST_MEBIBYTES * 2 ** 20;

export interface ReadLimits {
  readonly seconds: number;
  readonly signal: AbortSignal;
}

function tooLarge(): Error {
  return new Error(`the file is too large: the limit is ${LARGEST_MEBIBYTES} MiB`);
}

async function readStream(stream: Readable, signal: AbortSignal): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of addAbortSignal(signal, stream)) {
    length += chunk.length;
    if (length > LARGEST_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads a pipe or a device, which may never end. */
async function readSpecial(path: string, stats: Stats, { seconds, signal }: ReadLimits): Promise<Uint8Array> {
  // A blocking open of a pipe that nobody writes to could be neither timed out nor interrupted.
  const stream: Readable = stats.isFIFO()
    ? new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false })
    : createReadStream(path);
  const giveUp = (): unknown => stream.destroy(new Error(`the input did not end within ${seconds} s`));
  const timer = setTimeout(giveUp, seconds * 1000);
  return readStream(stream, signal).finally(() => clearTimeout(timer));
}

async function readBytes(file: string, limits: ReadLimits): Promise<Uint8Array> {
  // No time limit, since a person may be typing.
  if (file === STANDARD_STREAM || file === "/dev/stdin") return readStream(process.stdin, limits.signal);
  const stats = statSync(file);
  if (!stats.isFile() && !stats.isDirectory()) return readSpecial(file, stats, limits);
  if (stats.size > LARGEST_BYTES) throw tooLarge();
  return readFileSync(file);
}

/** Throws a `Refusal` that names the file. */
export async function readSource(file: string, limits: ReadLimits): Promise<Source> {
  try {
    return { file, bytes: await readBytes(file, limits) };
  } catch (error) {
    throw new Refusal(`${file}: ${systemReason(error)}`);
  }
}
