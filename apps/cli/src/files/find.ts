import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Request } from "../arguments/parse.js";
import type { CommandName } from "../job.js";
import { Refusal } from "../status.js";
import { systemReason } from "./errors.js";
import { extensionsFor, isInputFor } from "./kinds.js";
import { STANDARD_STREAM } from "./read.js";
import { identityOf, statOf } from "./stat.js";

export interface Found {
  /** Those of this shard, in an order that is the same on every machine. */
  readonly inputs: readonly string[];
  /** Those of all shards. */
  readonly all: readonly string[];
  /** Whether the user named several files or a folder, however many files that came to. */
  readonly many: boolean;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => !name.startsWith(".") && name !== "node_modules");
  } catch (error) {
    throw new Refusal(`${folder}: ${systemReason(error)}`);
  }
}

/** Follows links, but enters no folder twice. */
function walk(folder: string, command: CommandName, entered: Set<string | undefined>): string[] {
  const identity = identityOf(folder);
  if (entered.has(identity)) return [];
  entered.add(identity);
  return namesIn(folder)
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => {
      const stats = statOf(path);
      if (stats?.isDirectory()) return walk(path, command, entered);
      return isInputFor(command, path, stats?.isFile() ? Number(stats.size) : 0) ? [path] : [];
    });
}

function isFolder(path: string): boolean {
  return path !== STANDARD_STREAM && statOf(path)?.isDirectory() === true;
}

function filesIn(folder: string, command: CommandName): string[] {
  const files = walk(folder, command, new Set());
  if (files.length > 0) return files;
  throw new Refusal(`${folder}: the folder holds no input (${extensionsFor(command).join(", ")})`);
}

export function findInputs({ command, paths, takesMany, settings: { shard } }: Request): Found {
  const expanded = paths.flatMap((path) => (takesMany && isFolder(path) ? filesIn(path, command) : [path]));
  const own = expanded.filter((_, position) => !shard || position % shard.count === shard.index - 1);
  const many = takesMany && (paths.length > 1 || paths.some(isFolder));
  return { inputs: own, all: expanded, many };
}
