/** Hands out variable names that no other variable has. */
export class Names {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** `wanted` if it is free, or else `wanted_2`, `wanted_3` and so on. */
  fresh(wanted: string): string {
    let name = wanted;
    let suffix = this.lastSuffix.get(wanted) ?? 1;
    while (this.taken.has(name)) name = `${wanted}_${++suffix}`;
    this.lastSuffix.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }
}
