import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { run } from "./processes.js";
import { setUp } from "./set-up.js";
import { publishedFolders } from "./workspace.js";

/**
 * Builds the libraries and the command, and packs each. pnpm adds the licence, and gives the packages'
 * references to each other real versions.
 * @param {string} destination A folder, which is emptied first.
 * @returns {Promise<string[]>} the tarballs
 */
export async function pack(destination) {
  await setUp();
  rmSync(destination, { recursive: true, force: true });
  mkdirSync(destination, { recursive: true });
  for (const cwd of publishedFolders()) run("pnpm", ["pack", "--pack-destination", destination], { cwd });
  return readdirSync(destination).map((name) => join(destination, name));
}
