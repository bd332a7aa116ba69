import type { Rational } from "@surely/algebra";
import type { Span, Variable } from "@surely/pcfg";
import { LIMITS } from "../limits.js";
import { named } from "../syntax/build.js";
import { itemsOf } from "../syntax/grammar.js";
import { Names } from "../syntax/names.js";
import type { Token } from "../syntax/tokens.js";
import type { ExpressionOf, Label, Statement } from "../syntax/tree.js";
import { Nesting } from "../syntax/walk.js";
import { overLimit } from "../text/diagnostic.js";
import type { CStatement, CType, Declarator, Definition, Parameter, Scalar, Unsupported } from "./tree.js";
import { STANDARD_TYPES, storageOf } from "./types.js";

export interface Slot {
  readonly kind: "variable";
  /** The name in the graph. */
  readonly name: string;
  readonly type: Scalar;
  /** Whether a call may change it: a global, or a `static` local. */
  readonly isShared: boolean;
}

export type Binding =
  | Slot
  | { readonly kind: "constant"; readonly value: Rational }
  | { readonly kind: "type"; readonly type: CType }
  | { readonly kind: "unsupported"; readonly what: Unsupported };

/** Nested scopes, with look-up in constant time. */
class Scopes {
  private readonly bindings = new Map<string, Binding[]>();
  private readonly declared: string[][] = [[]];

  find(name: string): Binding | undefined {
    return this.bindings.get(name)?.at(-1);
  }

  names(): string[] {
    return this.declared.flat();
  }

  bind(name: string, binding: Binding): void {
    if (!this.bindings.has(name)) this.bindings.set(name, []);
    this.bindings.get(name)?.push(binding);
    this.declared.at(-1)?.push(name);
  }

  enter(): void {
    this.declared.push([]);
  }

  leave(): void {
    for (const name of this.declared.pop() ?? []) this.bindings.get(name)?.pop();
  }
}

export interface Switch {
  readonly cases: { readonly value: Rational | undefined; readonly label: Label; readonly span: Span }[];
}

/** One function as it is inlined at one place. */
export class Frame {
  readonly scopes: Scopes = new Scopes();
  readonly end: Label = { isLoop: false };
  /** With the `goto` that waits for each label until it is placed. */
  readonly labels: Map<string, { label: Label; waiting: Token | undefined }> = new Map();
  readonly breaks: Label[] = [];
  readonly continues: Label[] = [];
  readonly switches: Switch[] = [];

  constructor(
    readonly name: string,
    /** Where `return` puts its value. */
    readonly result?: { readonly target: ExpressionOf<"name">; readonly type: Scalar } | undefined,
  ) {}
}

/** What the translation of one file shares. */
export class Context {
  readonly variables: Map<string, Variable> = new Map();
  readonly functions: Map<string, Definition> = new Map();
  readonly bodies: Map<Definition, CStatement> = new Map();
  /** The variable of each local. Without recursion, all calls of a function can use the same ones. */
  readonly slots: Map<Declarator, Slot> = new Map();
  /** What sets each shared variable before the entry function starts. */
  readonly prologue: Map<string, Statement> = new Map();
  /** What the types of inputs say of them, wherever they are declared. */
  readonly preconditions: Statement[] = [];
  readonly file: Frame = new Frame("");
  /** The entry function, and the calls that are being inlined in it. */
  readonly frames: Frame[] = [];
  readonly nesting: Nesting = new Nesting();
  readonly names: Names;
  private temporaries = 0;
  private steps = 0;

  /** Made-up names avoid all the file's own. */
  constructor(tokens: readonly Token[]) {
    this.names = new Names(tokens.filter(({ type }) => type === "name").map(({ text }) => text));
  }

  get frame(): Frame {
    return this.frames.at(-1) ?? this.file;
  }

  find(name: string): Binding | undefined {
    return this.frame.scopes.find(name) ?? this.file.scopes.find(name);
  }

  typeOf({ specifiers, declarator }: Parameter): CType {
    if (declarator.derived) return declarator.derived;
    const words = itemsOf(specifiers);
    const alias = words.find(({ type }) => type === "typename");
    const binding = alias && this.find(alias.text);
    if (alias)
      return binding?.kind === "type" ? binding.type : (STANDARD_TYPES.get(alias.text) ?? "structures");
    const has = (word: string): boolean => words.some(({ type }) => type === word);
    if (has("float") || has("double")) return "real";
    if (has("struct")) return "structures";
    if (has("unsigned")) return has("char") || has("short") ? "narrow" : "unsigned";
    return has("void") ? "void" : has("_Bool") ? "bool" : "int";
  }

  /** Adds a variable to the graph, which has only those that are used. */
  use({ name, type }: Slot, span: Span): ExpressionOf<"name"> {
    if (!this.variables.has(name)) this.variables.set(name, { name, type: storageOf(type) });
    return named({ text: name, span });
  }

  temporary(type: Scalar, span: Span): ExpressionOf<"name"> {
    const name = `$t${++this.temporaries}`;
    this.variables.set(name, { name, type: storageOf(type), temporary: true });
    return named({ text: name, span });
  }

  /** Counts a statement or an expression, as inlining may multiply them without bound. */
  charge(span: Span): void {
    if (++this.steps > LIMITS.tokens)
      throw overLimit("with its calls inlined, the program has too many tokens", LIMITS.tokens, span);
  }
}
