/**
 * Locals and draws are named `variable#i3` or `variable#r3`: what they were stored in, whether they are
 * integer or real, and a number that is unique in their transition.
 */
export function localName(variable: string, integer: boolean): string {
  return `${variable}#${integer ? "i" : "r"}0`;
}

export function isIntegerLocal(name: string): boolean {
  return name.includes("#i");
}

export function numberOfLocal(name: string): number {
  return Number(name.slice(name.indexOf("#") + 2));
}

export function renumberLocal(name: string, offset: number): string {
  return `${name.slice(0, name.indexOf("#") + 2)}${numberOfLocal(name) + offset}`;
}
