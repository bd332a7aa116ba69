import { type BigIntStats, fstatSync, statSync } from "node:fs";

/** What is at a path or behind a descriptor, links followed, or `undefined` if the system will not say. */
export function statOf(target: string | number): BigIntStats | undefined {
  try {
    return typeof target === "number"
      ? fstatSync(target, { bigint: true })
      : statSync(target, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The same for all the names and links of one file. */
export function identityOf(target: string | number): string | undefined {
  const stats = statOf(target);
  return stats && `${stats.dev}:${stats.ino}`;
}
