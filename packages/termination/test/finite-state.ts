// Small finite-state programs, and an exhaustive decision of their termination that shares no code with the prover.
import fc from "fast-check";

const SIZE = 4;
const variable = fc.constantFrom("x", "y");
const small = fc.integer({ min: 0, max: SIZE - 1 });

const comparison = fc.record({
  left: variable,
  sign: fc.constantFrom("<", ">", "==", "!="),
  right: fc.oneof(small, variable),
});
const condition = fc.oneof({ weight: 4, arbitrary: comparison }, fc.constant("*"), fc.constant("prob(1/3)"));
const simple = fc.record({
  kind: fc.constantFrom("up", "down", "set", "copy", "draw", "choose", "assume"),
  target: variable,
  value: small,
});

const block = (depth) => fc.array(statement(depth), { minLength: 1, maxLength: 3 });
const loop = (depth) => fc.record({ kind: fc.constant("while"), condition, body: block(depth - 1) });
const statement = (depth) =>
  depth === 0
    ? simple
    : fc.oneof(
        { weight: 4, arbitrary: simple },
        {
          weight: 2,
          arbitrary: fc.record({
            kind: fc.constant("if"),
            condition,
            body: block(depth - 1),
            rest: block(0),
          }),
        },
        loop(depth),
      );

export const finiteProgram = fc.record({ x: small, y: small, loop: loop(2) });

const other = (name) => (name === "x" ? "y" : "x");

function print(step) {
  const { target, value, condition: test } = step;
  const guard = test?.sign ? `${test.left} ${test.sign} ${test.right}` : test;
  const list = (steps) => steps.map(print).join("; ");
  if (step.kind === "while") return `while ${guard} do ${list(step.body)} od`;
  if (step.kind === "if") return `if ${guard} then ${list(step.body)} else ${list(step.rest)} fi`;
  return {
    up: `if ${target} < ${SIZE - 1} then ${target} := ${target} + 1 fi`,
    down: `if ${target} > 0 then ${target} := ${target} - 1 fi`,
    set: `${target} := ${value}`,
    copy: `${target} := ${other(target)}`,
    draw: `${target} := sample(UnifInt(0, ${value}))`,
    choose: `${target} := ndet[0, ${value}]`,
    assume: `assume ${target} != ${value}`,
  }[step.kind];
}

export const textOf = ({ x, y, loop: main }) => `int x, y;\nx, y := ${x}, ${y};\n${print(main)}`;

/** The scheduler's actions in a state, each a list of the states that chance may lead to. */
function actions({ todo: [step, ...rest], ...values }) {
  if (!step) return [];
  const go = (todo, changes = {}) => ({ ...values, ...changes, todo });
  if (step.condition) {
    const [yes, no] =
      step.kind === "while"
        ? [go([...step.body, step, ...rest]), go(rest)]
        : [go([...step.body, ...rest]), go([...step.rest, ...rest])];
    if (!step.condition.sign) return step.condition === "*" ? [[yes], [no]] : [[yes, no]];
    const [left, right] = [values[step.condition.left], values[step.condition.right] ?? step.condition.right];
    return [
      [
        { "<": left < right, ">": left > right, "==": left === right, "!=": left !== right }[
          step.condition.sign
        ]
          ? yes
          : no,
      ],
    ];
  }
  const now = values[step.target];
  const store = (value) => go(rest, { [step.target]: value });
  const range = Array.from({ length: step.value + 1 }, (_, value) => store(value));
  return {
    up: [[store(Math.min(now + 1, SIZE - 1))]],
    down: [[store(Math.max(now - 1, 0))]],
    set: [[store(step.value)]],
    copy: [[store(values[other(step.target)])]],
    draw: [range],
    choose: range.map((state) => [state]),
    assume: now === step.value ? [] : [[go(rest)]],
  }[step.kind];
}

/** A finite decision process terminates almost surely unless the scheduler can stay in some set of reachable states. */
export function terminates({ x, y, loop: main }) {
  const keyOf = (state) => JSON.stringify([state.x, state.y, state.todo]);
  const start = { x, y, todo: [main] };
  const states = new Map([[keyOf(start), start]]);
  const staying = new Map();
  for (const [key, state] of states) {
    const available = actions(state);
    for (const next of available.flat()) states.set(keyOf(next), next);
    staying.set(
      key,
      available.map((action) => action.map(keyOf)),
    );
  }
  const mustLeave = () =>
    [...staying].filter(
      ([, available]) => !available.some((action) => action.every((key) => staying.has(key))),
    );
  for (let leaving = mustLeave(); leaving.length > 0; leaving = mustLeave())
    for (const [key] of leaving) staying.delete(key);
  return staying.size === 0;
}
