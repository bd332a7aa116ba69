import { Worker } from "node:worker_threads";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Lane } from "../../src/pool/lane.js";

const threads = [];

function newThread() {
  const resourceLimits = { maxOldGenerationSizeMb: 32 };
  threads.push(new Worker(new URL("scripted-worker.js", import.meta.url), { resourceLimits }));
  return threads.at(-1);
}

function job(file, timeout = 100) {
  return { command: "prove", source: { file }, settings: { timeout }, due: Date.now() + timeout * 1000 };
}

afterEach(async () => {
  vi.useRealTimers();
  await Promise.all(threads.splice(0).map((thread) => thread.terminate()));
});

describe("a lane", () => {
  it("keeps its thread from job to job", async () => {
    const lane = new Lane(newThread);
    await lane.run(job("answers"), () => {});
    await lane.run(job("answers"), () => {});
    expect(threads).toHaveLength(1);
  });

  it.each([
    ["hangs", 0.01, "unknown", "out of time"],
    ["throws", 100, "fault", "a defect"],
    ["exits", 100, "fault", "status 5"],
    ["grows", 100, "unknown", "out of memory"],
  ])("answers the next job after one that %s", async (file, timeout, status, headline) => {
    const lane = new Lane(newThread);
    expect(await lane.run(job(file, timeout), () => {})).toMatchObject({
      status,
      headline: expect.stringContaining(headline),
    });
    expect(await lane.run(job("answers"), () => {})).toMatchObject({ headline: "the answer" });
  });

  it("keeps the interim result of a job that it has to kill", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const outcome = await new Lane(newThread).run(job("improves"), () => vi.runAllTimers());
    expect(outcome).toEqual({ status: "proved", headline: "the best so far" });
  });

  it("keeps it on an interruption too", async () => {
    const lane = new Lane(newThread);
    expect(await lane.run(job("improves"), () => lane.interrupt())).toMatchObject({
      headline: "the best so far",
    });
  });
});
