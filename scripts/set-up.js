// Takes a checkout from nothing but Node and npm to a built command. Each step is skipped while its stamp matches.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exclusively } from "./lock.js";
import { ROOT, run, TOOLS } from "./processes.js";
import { manifestOf, workspaceFolders } from "./workspace.js";

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {string} stamp The file that holds the fingerprint once the step is done.
 * @property {() => string} fingerprint Of all that the results depend on.
 * @property {() => boolean} resultsExist
 * @property {() => void} perform
 */

/** @param {string[]} paths */
function fingerprintOf(paths) {
  const hash = createHash("sha256").update(`${process.version} ${process.arch} ${ROOT}`);
  for (const path of paths) hash.update(path).update(readFileSync(path));
  return hash.digest("hex");
}

/** @param {string} folder */
function filesBelow(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .sort();
}

function manifestFiles() {
  const manifests = [ROOT, ...workspaceFolders()].map((folder) => join(folder, "package.json"));
  return [join(ROOT, "pnpm-lock.yaml"), join(ROOT, "pnpm-workspace.yaml"), ...manifests];
}

function sourceFiles() {
  const own = workspaceFolders().flatMap((folder) => [
    join(folder, "tsconfig.json"),
    ...filesBelow(join(folder, "src")),
  ]);
  const shared = ["tsconfig.base.json", "turbo.json"].map((name) => join(ROOT, name));
  return [...manifestFiles(), ...shared, ...filesBelow(join(ROOT, "scripts")), ...own];
}

/** The compiler trusts its record of a build even when the output is gone. */
function forgetRemovedBuilds() {
  for (const folder of workspaceFolders()) {
    if (!existsSync(join(folder, "dist"))) rmSync(join(folder, "tsconfig.tsbuildinfo"), { force: true });
  }
}

/** @type {Step[]} */
const STEPS = [
  {
    title: "fetching pnpm",
    stamp: join(TOOLS, "node_modules/.stamp"),
    fingerprint: () => manifestOf(ROOT).packageManager,
    resultsExist: () => existsSync(join(TOOLS, "node_modules/.bin/pnpm")),
    perform: () => {
      const flags = ["--no-save", "--no-audit", "--no-fund", "--ignore-scripts"];
      run("npm", ["install", "--prefix", TOOLS, ...flags, manifestOf(ROOT).packageManager]);
    },
  },
  {
    title: "installing dependencies",
    stamp: join(ROOT, "node_modules/.stamp"),
    fingerprint: () => fingerprintOf(manifestFiles()),
    resultsExist: () => existsSync(join(ROOT, "apps/cli/node_modules")),
    perform: () => {
      run("pnpm", ["install", "--frozen-lockfile", "--prod=false", "--config.confirm-modules-purge=false"]);
    },
  },
  {
    title: "building",
    stamp: join(TOOLS, "built.stamp"),
    fingerprint: () => fingerprintOf(sourceFiles()),
    resultsExist: () =>
      existsSync(join(ROOT, "apps/cli/bundle/main.js")) &&
      workspaceFolders().every((folder) => existsSync(join(folder, "dist"))),
    perform: () => {
      forgetRemovedBuilds();
      run("turbo", ["run", "build", "bundle", "--output-logs=errors-only"]);
    },
  },
];

/** @param {Step} step */
function isDone({ stamp, fingerprint, resultsExist }) {
  return existsSync(stamp) && resultsExist() && readFileSync(stamp, "utf8") === fingerprint();
}

/** Does what is missing or stale. It says so on standard error, and leaves standard output alone. */
export async function setUp() {
  if (STEPS.every(isDone)) return;
  mkdirSync(TOOLS, { recursive: true });
  await exclusively(join(TOOLS, "lock"), () => {
    for (const step of STEPS) {
      if (isDone(step)) continue;
      console.error(`surely: ${step.title}`);
      const fingerprint = step.fingerprint();
      rmSync(step.stamp, { force: true });
      step.perform();
      writeFileSync(step.stamp, fingerprint);
    }
  });
}
