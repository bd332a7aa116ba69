// Compiling the analyses takes longer than a small proof does. So the build saves the engine's compiled code.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

export interface CachedModule {
  readonly exports: unknown;
  /** Saves every function that has been compiled so far. */
  saveCache(): void;
}

/** Runs a CommonJS file, from its cache where this engine made one. The file is ASCII, which needs no decoding. */
export function loadWithCache(path: string): CachedModule {
  const cachePath = `${path}.${process.platform}-${process.arch}-${process.version}.cache`;
  const script = new Script(`(function (module, require, __filename) {${readFileSync(path, "latin1")}\n})`, {
    filename: path,
    cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
  });
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(path), path);
  return { exports: module.exports, saveCache: () => writeFileSync(cachePath, script.createCachedData()) };
}
