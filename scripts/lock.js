import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MILLISECONDS = 200;

/** @param {unknown} error */
function codeOf(error) {
  return /** @type {NodeJS.ErrnoException} */ (error).code;
}

/**
 * Whether the lock was left by a process that has ended, as an interrupted set-up leaves it.
 * @param {string} path
 */
function isAbandoned(path) {
  try {
    const owner = Number(readFileSync(path, "utf8"));
    return owner === process.pid || !process.kill(owner, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/**
 * Does `work` while no other process holds the lock file at `path`.
 * @param {string} path
 * @param {() => void} work
 */
export async function exclusively(path, work) {
  for (let tries = 0; ; tries++) {
    try {
      writeFileSync(path, String(process.pid), { flag: "wx" });
      break;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      if (isAbandoned(path)) rmSync(path, { force: true });
      else if (tries === 0) console.error(`surely: waiting for the set-up that holds ${path}`);
      await sleep(POLL_MILLISECONDS);
    }
  }
  try {
    work();
  } finally {
    rmSync(path, { force: true });
  }
}
