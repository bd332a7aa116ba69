// Builds z3's queries from a problem's own text, so that they do not depend on our reading of it.

function commandsOf(text: string): string[] {
  const commands: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/;.*|\|[^|]*\||"[^"]*"|[()]/g)) {
    if (token === "(" && depth++ === 0) start = index + 1;
    if (token === ")" && --depth === 0) commands.push(text.slice(start, index).trimStart());
  }
  return commands;
}

function numeral(fraction: string, sort: string): string {
  const [top, bottom = "1"] = fraction.replace("-", "").split("/");
  const size = sort === "Int" ? `${top}` : `(/ ${top}.0 ${bottom}.0)`;
  return fraction.startsWith("-") ? `(- ${size})` : size;
}

/** For each assertion, a script that is unsatisfiable when the assertion holds under `model`. */
export function queriesFor(text: string, model: Readonly<Record<string, string>>): string[] {
  const definitions: string[] = [];
  const queries: string[] = [];
  for (const command of commandsOf(text)) {
    const [, name, sort] =
      /^declare-(?:const|fun)\s+(\|[^|]*\||[^\s(]+)[\s()]*(Real|Int)/.exec(command) ?? [];
    const value = name && model[name.replaceAll("|", "")];
    if (value && sort) definitions.push(`(define-fun ${name} () ${sort} ${numeral(value, sort)})`);
    else if (command.startsWith("define-fun")) definitions.push(`(${command})`);
    else if (command.startsWith("assert"))
      queries.push(`${definitions.join("\n")}\n(assert (not ${command.slice("assert".length)}))`);
  }
  return queries;
}
