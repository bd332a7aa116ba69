// Programs of any size, for measuring how the cost grows.

function repeated(count: number, part: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => part(index)).join(";\n");
}

/** Biased walks one after another, each with a variable of its own. */
export function manyLoops(count: number): string {
  return repeated(count, (index) => {
    const walker = `x${index}`;
    return `${walker} := ${10 + index};\nwhile ${walker} > 0 do if prob(0.75) then ${walker} := ${walker} - 1 else ${walker} := ${walker} + 1 fi od`;
  });
}

/** One loop whose body has 2^count paths, all of which bear on termination. `condition` gives the branches' tests. */
export function manyBranches(count: number, condition: (index: number) => string): string {
  const body = repeated(
    count,
    (index) =>
      `  if ${condition(index)} then x := x - ${index + 1} else x := x - 1; y${index} := y${index} + 1 fi`,
  );
  return `while x > 0 do\n${body}\nod`;
}
