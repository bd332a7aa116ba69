// Rays that owe nothing to the cones. They make every Newton system singular, so the path cannot find them.
// A regularised solution of a system that has none is huge along just such a ray.

import type { Deadline } from "@surely/algebra";
import { backward, factorRegularised, forward } from "./cholesky.js";
import { addAt, dot, largestMagnitude, scaleBy } from "./dense.js";
import { combineRows, gather, type Model, shortfall } from "./model.js";
import { NewtonSystem } from "./newton.js";
import { ACCURACY } from "./settings.js";

/** Multipliers under which the constraints' forms cancel and their values do not. */
export function contradiction(model: Model, deadline: Deadline): Float64Array | undefined {
  const { cone, rows, targets } = model;
  const system = new NewtonSystem(model, deadline);
  system.factor(cone.identity(), cone.identity());
  const multipliers = system.roughMultipliers(targets);
  const error = largestMagnitude(combineRows(rows, multipliers, cone.length));
  return error < ACCURACY.infeasible * dot(targets, multipliers) ? multipliers : undefined;
}

/** A change of the free scalars that lowers the objective, and that no constraint sees. */
export function freeDescent({ cone, rows, cost }: Model, deadline: Deadline): Float64Array | undefined {
  const size = cone.free.length;
  const indexOf = new Map(cone.free.map((scalar, index) => [scalar, index]));
  const gram = new Float64Array(size * size);
  for (const { positions, values } of rows) {
    const terms = [...positions].flatMap((position, at) => {
      const index = indexOf.get(position);
      return index === undefined ? [] : [{ index, value: values[at] as number }];
    });
    for (const one of terms)
      for (const other of terms) addAt(gram, one.index * size + other.index, one.value * other.value);
  }
  factorRegularised(gram, size, deadline);
  const change = scaleBy(-1, gather(cost, cone.free));
  forward(gram, change);
  backward(gram, change);
  const ray = new Float64Array(cone.length);
  for (const [scalar, index] of indexOf) ray[scalar] = change[index] as number;
  const error = largestMagnitude(shortfall(rows, ray, new Float64Array(rows.length)));
  return error < -ACCURACY.infeasible * dot(cost, ray) ? ray : undefined;
}
