// Reads the queries that kipro2 and cegispro2 keep in the first comments of their programs.

/** That the expected final value of `post` is at most `pre`. */
export interface PgclQuery {
  readonly post: string;
  readonly pre: string;
}

function argumentOf(line: string, flag: string): string | undefined {
  const found = new RegExp(`--${flag}\\s+(?:"([^"]*)"|(\\S+))`).exec(line);
  return found?.[1] ?? found?.[2];
}

/** In a cegispro2 property, a state that no bracket covers is unconstrained. */
function withInfinityElsewhere(property: string): string {
  const brackets = [...property.matchAll(/\[([^\]]*)\]/g)].map(([, guard]) => `not (${guard})`);
  return brackets.length === 0 ? property : `${property} + [${brackets.join(" & ")}]*\\infty`;
}

export function queriesIn(source: string): PgclQuery[] {
  const lines = source.split(/\r\n?|\n/).map((line) => line.trim());
  const end = lines.findIndex((line) => line !== "" && !/^(#|\/\/)/.test(line));
  return lines.slice(0, end < 0 ? undefined : end).flatMap((line) => {
    const [post, property] = [argumentOf(line, "post"), argumentOf(line, "prop")];
    const pre = property === undefined ? argumentOf(line, "pre") : withInfinityElsewhere(property);
    return post === undefined || pre === undefined ? [] : [{ post, pre }];
  });
}
