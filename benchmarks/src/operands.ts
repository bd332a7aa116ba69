import { statSync } from "node:fs";
import { refuse } from "./command.js";

/** The operands `FOLDER [SECONDS]`, with 30 seconds by default. Anything else ends the process with the usage. */
export function folderAndLimit(usage: string): { folder: string; limit: string } {
  const [folder, limit = "30", ...extra] = process.argv.slice(2);
  const isFolder = folder !== undefined && statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  return isFolder && Number(limit) > 0 && extra.length === 0 ? { folder, limit } : refuse(usage);
}
