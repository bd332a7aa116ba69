import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { sandbox } from "../sandbox.js";

const NAME = "<img src=x>.prob";
const PROGRAM = `// </td><script>document.title = "taken"</script>
while x >= 0 and y >= 0 do
  if * then x := x + sample(Unif{-3, 1})
  else x := ndet[0, inf); y := y - 1 fi
od
`;

const folders = (process.env.PATH ?? "").split(delimiter);
const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  folders.map((folder) => join(folder, name)),
);
const chromium = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
if (!chromium)
  process.stderr.write("Skipping the report's browser test: Chromium is neither on PATH nor in $CHROMIUM.\n");

/** Loads the report in a frame, and writes down what the browser made of it. */
const INSPECTOR = `<iframe src="report.html" width="1100" height="800"></iframe><pre></pre><script>
onload = () => {
  const page = document.querySelector("iframe").contentDocument;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const [code, facts] = all(".annotated td").slice(1).map((cell) => cell.getBoundingClientRect());
  document.querySelector("pre").textContent = encodeURIComponent(JSON.stringify({
    heading: page.querySelector("h1").innerText,
    firstLine: page.querySelector(".code").innerText,
    foreign: all("script, img, link").length,
    annotated: all(".annotated .number").map((cell) => cell.innerText),
    beside: facts.top === code.top && facts.left >= code.right - 1,
    legend: all(".legend span").map((mark) => getComputedStyle(mark).backgroundColor),
    edges: all(".drawing .edge path").map((edge) => getComputedStyle(edge).stroke),
    plotted: all(".plots .name").map((name) => name.textContent),
    courses: all(".plots polyline").filter((line) => line.getBBox().width > 0).length,
  }));
};
</script>`;

function inspect(box) {
  const quiet = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
  ];
  const flags = ["--headless", "--disable-gpu", "--no-first-run", "--allow-file-access-from-files", ...quiet];
  // Chromium refuses to start its sandbox as root.
  if (process.getuid?.() === 0) flags.push("--no-sandbox");
  const page = pathToFileURL(box.path("inspector.html")).href;
  const { stdout } = spawnSync(
    chromium,
    [...flags, `--user-data-dir=${box.path("profile")}`, "--dump-dom", page],
    {
      encoding: "utf8",
      timeout: 110_000,
    },
  );
  return JSON.parse(decodeURIComponent(/<pre>(.*)<\/pre>/.exec(stdout)[1]));
}

function boxWithReport() {
  const box = sandbox({ [NAME]: PROGRAM, "inspector.html": INSPECTOR });
  expect(box.run(["prove", NAME, "--report", "report.html"]).status).toBe(0);
  return box;
}

describe("the report", () => {
  it("refers to no other file, and holds no markup from the program", () => {
    expect(boxWithReport().read("report.html")).not.toMatch(/<script|<img|<link|href=|url\(|NaN/);
  });

  it.skipIf(!chromium)("shows the proof, the coloured graph and the runs in Chromium", () => {
    const seen = inspect(boxWithReport());
    expect(seen).toMatchObject({
      heading: NAME,
      firstLine: PROGRAM.split("\n")[0],
      foreign: 0,
      beside: true,
    });
    expect(seen.annotated).toContain("2");
    expect(new Set(seen.legend).size).toBeGreaterThanOrEqual(2);
    expect(seen.edges).toEqual(expect.arrayContaining(seen.legend));
    expect(seen.plotted.sort()).toEqual(["x", "y"]);
    expect(seen.courses).toBeGreaterThan(4);
  });
});
