// `solve`, and `check` of the certificates that it writes.
import type { Valuation } from "@surely/algebra";
import { InputError } from "@surely/parser";
import { checkSmtLib, SmtLibError, solveSmtLib } from "@surely/templates";
import { rejection, withCertificate } from "./check.js";
import { refusalOf, textOf } from "./reading.js";
import { type Finding, limitsOf, type Task } from "./task.js";

function modelFinding(headline: string, model: Valuation): Finding {
  return {
    status: "proved",
    headline,
    explanation: [...model].map(([name, value]) => ({ text: `${name} = ${value}` })),
    fields: { model: Object.fromEntries([...model].map(([name, value]) => [name, value.toString()])) },
  };
}

async function solve(task: Task, text: string): Promise<Finding> {
  const result = await solveSmtLib(text, limitsOf(task));
  if (result.verdict === "unknown") return { status: "unknown", headline: result.reason };
  const headline = `every entailment holds${result.model.size > 0 ? " with these values of the unknowns" : ""}`;
  return { ...modelFinding(headline, result.model), exports: { certificate: result.certificate } };
}

function checkModel(task: Task, text: string): Finding {
  const result = withCertificate(task, (certificate) => checkSmtLib(text, certificate));
  if (result.verdict === "refuted") return rejection(result.reason);
  return modelFinding("the certificate establishes that its values make every entailment hold", result.model);
}

export async function run(task: Task): Promise<Finding> {
  const text = textOf(task.source);
  try {
    return task.command === "check" ? checkModel(task, text) : await solve(task, text);
  } catch (error) {
    if (!(error instanceof SmtLibError)) throw error;
    const { message, line, column } = error;
    const span = { line, column, endLine: line, endColumn: column + 1 };
    throw refusalOf(new InputError(message, span), task.source.file, text);
  }
}
