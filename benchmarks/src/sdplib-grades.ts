import type { SdpResult } from "@surely/solvers";

/** An answer in SDPA's terms: the optimum, or a status such as `primal infeasible`. */
export type SdpaAnswer = number | string;

const RELATIVE_TOLERANCE = 1e-5;

/** Our problem is SDPA's dual, as a minimisation. */
export function answerOf(result: SdpResult): SdpaAnswer {
  if (result.status === "primal-infeasible") return "dual infeasible";
  if (result.status === "dual-infeasible") return "primal infeasible";
  return "objective" in result ? -result.objective : result.status;
}

/** Reads CSDP's report. Its primal is SDPA's dual too. */
export function answerOfCsdp(report: string): SdpaAnswer {
  if (report.includes("SDP is primal infeasible")) return "dual infeasible";
  if (report.includes("SDP is dual infeasible")) return "primal infeasible";
  const value = /^Primal objective value: (\S+)/m.exec(report)?.[1];
  return value === undefined ? "failed" : Number(value);
}

/** Whether an answer is the listed status, or within 1e-5 of the listed optimum, or rounds to its digits. */
export function agrees(answer: SdpaAnswer, listed: string): boolean {
  const digits = /^[+-]?\d+(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(listed);
  if (!digits || typeof answer === "string") return answer === listed;
  const lastPlace = 10 ** (Number(digits[2] ?? 0) - (digits[1]?.length ?? 0));
  return (
    Math.abs(answer - Number(listed)) <=
    Math.max(RELATIVE_TOLERANCE * Math.abs(Number(listed)), lastPlace / 2)
  );
}
