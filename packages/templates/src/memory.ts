import { type Atom, atomKey, type Deadline } from "@surely/algebra";
import { Premises } from "./encode/premises.js";
import { refuteQuickly } from "./encode/refutation.js";
import { Lemmas } from "./lemmas.js";
import { PREMISES_KEPT } from "./settings.js";

/** What a prover shares with the template systems that are built on it. */
export class Memory {
  private static readonly byOwner = new WeakMap<object, Memory>();

  readonly lemmas: Lemmas = new Lemmas();
  private readonly simplified = new Map<string, Premises | undefined>();

  /** Kept outside the prover so that it is no part of the public interface. */
  static of(owner: object): Memory {
    const memory = Memory.byOwner.get(owner) ?? new Memory();
    Memory.byOwner.set(owner, memory);
    return memory;
  }

  /** The simplified premises; `undefined` when they are known to have no solution. */
  premises(atoms: readonly Atom[], deadline: Deadline): Premises | undefined {
    const key = atoms.map(atomKey).join();
    if (!this.simplified.has(key)) {
      if (this.simplified.size >= PREMISES_KEPT) this.simplified.clear();
      const premises = new Premises(atoms, deadline);
      const affine = atoms.every(({ polynomial }) => polynomial.degree() < 2);
      const empty = premises.contradiction || (!affine && refuteQuickly(atoms, deadline));
      this.simplified.set(key, empty ? undefined : premises);
    }
    return this.simplified.get(key);
  }
}
