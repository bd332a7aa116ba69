/** Whether one added, dropped or changed letter, or one swap of neighbours, turns a word into the other. */
export function oneLetterApart(first: string, second: string): boolean {
  if (first === second || Math.abs(first.length - second.length) > 1) return false;
  let at = 0;
  while (first[at] === second[at]) at++;
  const restsMatch = (skipFirst: number, skipSecond: number): boolean =>
    first.slice(at + skipFirst) === second.slice(at + skipSecond);
  const swapped = first[at] === second[at + 1] && first[at + 1] === second[at] && restsMatch(2, 2);
  return swapped || restsMatch(1, 1) || restsMatch(1, 0) || restsMatch(0, 1);
}

/** The candidate that `word` is a likely misspelling of. */
export function likelyMeant(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  const others = [...candidates].filter((candidate) => candidate !== word);
  return (
    others.find((candidate) => candidate.toLowerCase() === typed) ??
    others.find((candidate) => word.length > 1 && oneLetterApart(candidate.toLowerCase(), typed))
  );
}

/** The end of a message about an unknown word; empty if no candidate is near. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const meant = likelyMeant(word, candidates);
  return meant === undefined ? "" : `; did you mean \`${meant}\`?`;
}
