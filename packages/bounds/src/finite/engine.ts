// Bounds from the states themselves, with a cut-off that moves outwards.
import type { Rational, Valuation } from "@surely/algebra";
import { type Table, valueAt } from "@surely/certificates";
import type { Goal } from "../goal.js";
import type { Engine } from "../schedule.js";
import type { Listing } from "../setting.js";
import { CUT_OFF, EXPLORATIONS_TO_CERTIFY } from "../settings.js";
import { canGrow, explore, tabulate, withFractions } from "./tabulate.js";

function worstInput(
  { baseline }: Goal,
  { inputs, space }: Listing,
  { values }: Table,
): { input: Valuation; excess: Rational } {
  return inputs
    .map((input, at) => ({
      input,
      excess: valueAt(values, space.starts[at] as number).sub(baseline.evaluate(input)),
    }))
    .reduce((worst, next) => (next.excess.compare(worst.excess) > 0 ? next : worst));
}

/** Grows the shared space towards `count` states, as far as there will be time to certify a table for it. */
export function growListing(listing: Listing, count: number, { deadline }: Goal): void {
  const { space } = listing;
  const pace = listing.seconds / Math.max(1, space.expanded);
  const affordable =
    space.expanded < CUT_OFF.first ? count : deadline.remaining() / (1 + EXPLORATIONS_TO_CERTIFY) / pace;
  const started = performance.now();
  explore(space, Math.min(count, Math.floor(affordable)), deadline);
  listing.seconds += (performance.now() - started) / 1000;
}

/** Tabulates the space as it is. True if a larger one could not do better. */
async function offerTable(goal: Goal, listing: Listing): Promise<boolean> {
  const { objective, deadline } = goal;
  const { space, box } = listing;
  const found = tabulate(space, objective, goal.tail?.argument, "every", deadline);
  if (!found) return false;
  let { table } = found;
  let worst = worstInput(goal, listing, table);
  goal.suspects.push(worst.input);
  if (found.exhaustive) {
    goal.attain(worst.excess.toNumber());
    const simple = withFractions(space, objective, table, "every");
    const exact = worstInput(goal, listing, simple);
    if (exact.excess.compare(worst.excess) <= 0) [table, worst] = [simple, exact];
  }
  if (deadline.remaining() < (listing.seconds * EXPLORATIONS_TO_CERTIFY) / 2) return true;
  const accepted = await goal.offer({ kind: "finite", box, table }, worst.excess);
  if (!accepted && table.beyond) goal.tail = undefined;
  return accepted && found.exhaustive;
}

export async function* finiteEngine(goal: Goal, listing: Listing): Engine {
  const { space } = listing;
  let tabulated = 0;
  for (
    let count = CUT_OFF.first + listing.inputs.length;
    ;
    count = Math.max(count, space.expanded) * CUT_OFF.growth
  ) {
    growListing(listing, count, goal);
    if (space.expanded === tabulated) return;
    tabulated = space.expanded;
    goal.setting.search.report(
      `${goal.objective.side} side: ${tabulated} states${canGrow(space) ? " so far" : ""}`,
    );
    if (await offerTable(goal, listing)) return;
    yield;
  }
}
