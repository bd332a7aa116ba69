import { pathToFileURL } from "node:url";
import { script } from "./processes.js";
import { setUp } from "./set-up.js";

/** The command's status for a fault of its own. Status 1 would read as `refuted`. */
const FAULT = 70;

/**
 * Sets the checkout up, then runs a module in this process, so that signals and the exit status pass through.
 * @param {string} path
 */
export async function launch(path) {
  await script(setUp, FAULT);
  // npm runs scripts at the root, but relative paths mean the folder where npm was called.
  if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
  await import(pathToFileURL(path).href);
}
