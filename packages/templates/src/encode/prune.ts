import type { Monomial, Polynomial } from "@surely/algebra";
import type { Cone } from "./cone.js";

/** How one multiplier bears on a monomial's coefficient: it can raise it, lower it, or (0) do either. */
type Effect = readonly [key: string, sign: number];

interface Multiplier {
  readonly effects: readonly Effect[];
  /** For an entry of a Gram matrix, the diagonal entries without which it is zero. */
  readonly needs?: readonly Multiplier[];
  dropped?: boolean;
}

function effectsOf(polynomial: Polynomial, signed: boolean, shift?: Monomial): Effect[] {
  return [...polynomial.terms()].map(({ monomial, coefficient }) => [
    (shift ? monomial.mul(shift) : monomial).key,
    signed ? coefficient.sign() : 0,
  ]);
}

/** Drops the multipliers of a monomial outside `support` if nothing can cancel them. True if it drops any. */
function dropUncancelled(multipliers: readonly Multiplier[], support: ReadonlySet<string>): boolean {
  const users = new Map<string, { sign: number; all: Multiplier[] }>();
  for (const multiplier of multipliers) {
    if (multiplier.dropped || multiplier.needs?.some(({ dropped }) => dropped)) continue;
    for (const [key, sign] of multiplier.effects) {
      if (support.has(key)) continue;
      const entry = users.get(key);
      if (!entry) users.set(key, { sign, all: [multiplier] });
      else {
        entry.all.push(multiplier);
        if (entry.sign !== sign) entry.sign = 0;
      }
    }
  }
  const forced = [...users.values()].flatMap(({ sign, all }) =>
    sign !== 0 || (all.length === 1 && !all[0]?.needs) ? all : [],
  );
  for (const multiplier of forced) multiplier.dropped = true;
  return forced.length > 0;
}

/**
 * Removes the rays and the monomials of Gram bases that every proof of a goal with this support leaves
 * unused. For a lone sum of squares this test of diagonal consistency gives the Newton polytope or less.
 */
export function prune({ rays, blocks }: Cone, support: ReadonlySet<string>): Cone {
  const weights = rays.map(
    ({ polynomial, sign }): Multiplier => ({ effects: effectsOf(polynomial, sign !== "zero") }),
  );
  const diagonals = blocks.map(({ polynomial, basis }) =>
    basis.map((root): Multiplier => ({ effects: effectsOf(polynomial, true, root.mul(root)) })),
  );
  const others = blocks.flatMap(({ polynomial, basis }, block) =>
    basis.flatMap((left, row) =>
      basis.slice(0, row).map((right, column) => ({
        effects: effectsOf(polynomial, false, left.mul(right)),
        needs: [row, column].map((at) => diagonals[block]?.[at] as Multiplier),
      })),
    ),
  );
  const all = [...weights, ...diagonals.flat(), ...others];
  while (dropUncancelled(all, support));
  return {
    rays: rays.filter((_, at) => !weights[at]?.dropped),
    blocks: blocks.map((block, at) => ({
      ...block,
      basis: block.basis.filter((_, row) => !diagonals[at]?.[row]?.dropped),
    })),
  };
}
