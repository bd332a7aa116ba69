import type { Variable } from "@surely/pcfg";
import { binary, block, named, spanOf, truth } from "../syntax/build.js";
import { parseTokens } from "../syntax/earley.js";
import { type Chain, itemsOf } from "../syntax/grammar.js";
import { Names } from "../syntax/names.js";
import { rewrite } from "../syntax/rewrite.js";
import type { Token } from "../syntax/tokens.js";
import type { Expression, Label, Statement, StatementOf, Unit } from "../syntax/tree.js";
import { partsOf } from "../syntax/walk.js";
import { counted, type Diagnostic, InputError, ShapeError } from "../text/diagnostic.js";
import { suggestion } from "../text/spelling.js";
import { grammar, type RewriteRule, type Section, type Term } from "./grammar.js";
import { applicationsOf } from "./guards.js";
import { layOut } from "./order.js";

type Options = StatementOf<"fork">["options"];

function parametersOf({ values }: Term): string[] {
  const names = new Set<string>();
  for (const value of values) {
    if (value.kind !== "name" || names.has(value.name)) {
      throw new InputError("the arguments on the left of a rule must be distinct variables", value.span);
    }
    names.add(value.name);
  }
  return [...names];
}

function identifier(name: string): string {
  return name.replace(/[.']/g, "_");
}

/** A system of rules as statements. Its variables are the argument positions, named after the first rule to have each. */
class System {
  private readonly positions: string[] = [];
  private readonly temporaries = new Map<string, string>();
  private readonly names = new Names();
  private readonly labels = new Map<string, Label>();

  constructor(
    private readonly rules: ReadonlyMap<string, readonly RewriteRule[]>,
    private readonly start: string,
  ) {
    for (const { left } of [...this.rulesOf(start), ...[...rules.values()].flat()]) {
      this.checkArity(left);
      for (const name of parametersOf(left).slice(this.positions.length))
        this.positions.push(this.names.fresh(identifier(name)));
    }
  }

  get variables(): Variable[] {
    return [
      ...this.positions.map((name): Variable => ({ name, type: "int" })),
      ...[...this.temporaries.values()].map((name): Variable => ({ name, type: "int", temporary: true })),
    ];
  }

  statements(): Statement[] {
    const targetsOf = (symbol: string): string[] =>
      this.rulesOf(symbol).flatMap(({ branches }) => itemsOf(branches).map(({ term }) => term.symbol.text));
    const { order, heads } = layOut(this.start, targetsOf);
    const defined = order.filter((symbol) => this.rules.has(symbol));
    for (const symbol of defined) this.labels.set(symbol, { isLoop: heads.has(symbol) });
    return defined.flatMap((symbol): Statement[] => {
      const { span } = (this.rulesOf(symbol)[0] as RewriteRule).left;
      const options = this.rulesOf(symbol).flatMap((rule) => this.optionsOf(rule));
      const [only] = options;
      const isCertain = options.length === 1 && only?.guard.kind === "truth" && only.guard.value;
      const step: Statement = isCertain
        ? only.body
        : { kind: "fork", options, otherwise: { kind: "exit", span }, span };
      return [{ kind: "label", label: this.labels.get(symbol) as Label, span }, step];
    });
  }

  private rulesOf(symbol: string): readonly RewriteRule[] {
    return this.rules.get(symbol) ?? [];
  }

  private checkArity({ symbol, values, span }: Term): void {
    const arity = this.rulesOf(symbol.text)[0]?.left.values.length ?? values.length;
    if (arity !== values.length) {
      throw new ShapeError(
        `\`${symbol.text}\` takes ${counted(arity, "argument")}, not ${values.length}`,
        span,
      );
    }
  }

  private temporary(written: string): string {
    const name = this.temporaries.get(written) ?? this.names.fresh(`$${identifier(written)}`);
    this.temporaries.set(written, name);
    return name;
  }

  private optionsOf({ left, cost, branches, guard, span }: RewriteRule): Options {
    const bound = new Map(parametersOf(left).map((name, index) => [name, this.positions[index] as string]));
    const free = new Set<string>();
    const renamed = (expression: Expression): Expression =>
      rewrite(expression, (part) => {
        if (part.kind !== "name") return part;
        const name = bound.get(part.name) ?? this.temporary(part.name);
        if (!bound.has(part.name)) free.add(name);
        return { ...part, name };
      });
    const options = itemsOf(branches).map(({ probability, term }) => ({
      probability: probability && renamed(probability),
      body: this.call({ ...term, values: term.values.map(renamed) }),
    }));
    const [first] = options;
    const move: Statement = first && !first.probability ? first.body : { kind: "flip", options, span };
    const tick: Statement = { kind: "tick", amount: renamed(cost), span };
    return applicationsOf(guard ? renamed(guard) : truth(span, true), free).map((application) => ({
      guard: application.guard,
      body: block(span, [application.picks, tick, move]),
    }));
  }

  private call(term: Term): Statement {
    this.checkArity(term);
    const { symbol, values, span } = term;
    const updates = values.slice(0, this.positions.length).flatMap((value, index) => {
      const target = named({ text: this.positions[index] as string, span: value.span });
      if (value.kind === "name" && value.name === target.name) return [];
      return [{ target, value: value.kind === "sample" ? binary(target, "+", value) : value }];
    });
    const label = this.labels.get(symbol.text);
    return block(span, [
      { kind: "assign", updates, span },
      label ? { kind: "goto", label, span } : { kind: "exit", span },
    ]);
  }
}

/** Newer files write `X + UNIFORM(..)`, and there a bare law may be meant to replace the variable. */
function mixedDialects(rules: readonly RewriteRule[]): Diagnostic[] {
  const values = rules.flatMap(({ branches }) => itemsOf(branches).flatMap(({ term }) => term.values));
  const bare = values.find(({ kind }) => kind === "sample");
  const holdsLaw = (value: Expression): boolean => partsOf(value).some(({ kind }) => kind === "sample");
  if (!bare || !values.some((value) => value.kind !== "sample" && holdsLaw(value))) return [];
  return [
    {
      message:
        "a bare law is added to its argument's variable; to replace the variable, write `0 + ` before it",
      span: bare.span,
    },
  ];
}

/** An integer transition system in KoAT's format, with or without probabilities. */
export function readKoat(tokens: readonly Token[]): Unit {
  const sections = itemsOf(
    parseTokens<Chain<Section>>(
      grammar(),
      "Sections",
      tokens.filter(({ type }) => type !== ";"),
    ),
  );
  const rules = sections.flatMap((section) => section.rules ?? []);
  const [start, second] = sections.flatMap((section) => section.start ?? []);
  if (!start || second) {
    throw new InputError(
      "expected one start symbol, as in `(STARTTERM (FUNCTIONSYMBOLS f))`",
      (second ?? tokens[0])?.span,
    );
  }
  const bySymbol = new Map<string, RewriteRule[]>(rules.map(({ left }) => [left.symbol.text, []]));
  for (const rule of rules) bySymbol.get(rule.left.symbol.text)?.push(rule);
  if (!bySymbol.has(start.text)) {
    throw new InputError(
      `no rule starts at \`${start.text}\`${suggestion(start.text, bySymbol.keys())}`,
      start.span,
    );
  }
  const system = new System(bySymbol, start.text);
  const body = block(spanOf(tokens), system.statements());
  return { variables: system.variables, body, warnings: mixedDialects(rules) };
}
