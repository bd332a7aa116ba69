import type { Deadline } from "@surely/algebra";
import type { StateSpace } from "@surely/certificates";
import { CUT_OFF, EXPLORATIONS_TO_CERTIFY } from "../settings.js";

/** A state space that grows in slices, and only as far as there will be time to certify a table for it. */
export class Exploration {
  private seconds = 0;

  constructor(readonly space: StateSpace) {}

  /** Yields between slices. Throws `OutOfTime`. */
  *growTo(count: number, deadline: Deadline): Generator<void, void> {
    const { space } = this;
    const affordable = (): boolean =>
      space.expanded < CUT_OFF.first || deadline.remaining() > this.seconds * EXPLORATIONS_TO_CERTIFY;
    while (space.expanded < count && space.canGrow && affordable()) {
      const started = performance.now();
      space.expandTo(Math.min(count, space.expanded + CUT_OFF.slice), deadline);
      this.seconds += (performance.now() - started) / 1000;
      if (space.expanded > CUT_OFF.slice) yield;
    }
  }
}
