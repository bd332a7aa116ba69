import { block } from "../syntax/build.js";
import { parseTokens } from "../syntax/earley.js";
import { type Chain, itemsOf } from "../syntax/grammar.js";
import type { Token } from "../syntax/tokens.js";
import type { Statement, Unit } from "../syntax/tree.js";
import { alternatives, InputError } from "../text/diagnostic.js";
import { bodyOf, parametersOf } from "./calls.js";
import { Context, Frame } from "./context.js";
import { bindLocal, declare, inputRange, scalarOrDeferred } from "./declarations.js";
import { grammar } from "./grammar.js";
import { outline } from "./outline.js";
import { preprocess } from "./preprocess.js";
import type { Declaration, Definition } from "./tree.js";

const LISTED_FUNCTIONS = 8;

function define({ functions }: Context, definition: Definition): void {
  const { name, parameters } = definition.declarator;
  if (!name || !parameters) throw new InputError("expected a function before this body", definition.span);
  if (functions.has(name.text)) throw new InputError(`\`${name.text}\` is defined twice`, name.span);
  functions.set(name.text, definition);
}

/** The function that is asked for, or else `main`, or else the only one. */
function entryOf({ functions }: Context, asked: string | undefined): [string, Definition] {
  const names = [...functions.keys()];
  if (names.length === 0) throw new InputError("the program is empty: it defines no function");
  const name = asked ?? (names.length === 1 ? (names[0] as string) : "main");
  const definition = functions.get(name);
  if (definition) return [name, definition];
  const listed = alternatives(names.slice(0, LISTED_FUNCTIONS).map((other) => `\`${other}\``));
  throw new InputError(`there is no function \`${name}\`; the entry can be ${listed}`);
}

/** The entry function's parameters are inputs. */
function bindInputs(context: Context, definition: Definition): Statement[] {
  return parametersOf(context, definition).flatMap((parameter) => {
    const { name } = parameter.declarator;
    const type = name && scalarOrDeferred(context, name, context.typeOf(parameter));
    if (!name || !type) return [];
    const slot = bindLocal(context, parameter.declarator, type);
    context.use(slot, name.span);
    return [inputRange(slot, name.span)];
  });
}

/** One function of a C file, with its calls inlined. */
export function readC(tokens: readonly Token[], entry: string | undefined): Unit {
  const context = new Context(tokens);
  const externals = parseTokens<Chain<Declaration | Definition | undefined> | undefined>(
    grammar(),
    "File",
    outline(preprocess(tokens)),
  );
  for (const external of itemsOf(externals)) {
    if (external?.kind === "definition") define(context, external);
    else if (external) declare(context, external);
  }
  const [name, definition] = entryOf(context, entry);
  context.frames.push(new Frame(name));
  const inputs = bindInputs(context, definition);
  const body = bodyOf(context, definition);
  const prologue = [...context.prologue].flatMap(([variable, setting]) =>
    context.variables.has(variable) ? [setting] : [],
  );
  const externs = prologue.filter(({ kind }) => kind !== "assign");
  const settings = prologue.filter(({ kind }) => kind === "assign");
  return {
    variables: [...context.variables.values()],
    body: block(body.span, [...inputs, ...context.preconditions, ...externs, ...settings, body]),
  };
}
