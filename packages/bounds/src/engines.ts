import { exponentialEngine } from "./exponential/engine.js";
import { finiteEngine } from "./finite/engine.js";
import { gridEngine } from "./finite/grid.js";
import type { Goal } from "./goal.js";
import { piecewiseEngine } from "./pieces/engine.js";
import type { Strategy } from "./pieces/moves.js";
import { safetyEngine, terminationEngine } from "./qualitative.js";
import type { Task } from "./schedule.js";
import { opposite } from "./setting.js";
import { DELAYS, GRID, LISTING, SPARE_CONDITION_SHARE } from "./settings.js";

/** A payoff that is never negative needs no stopping condition. Otherwise each condition gets a search of its own. */
function strategiesFor({ setting, objective }: Goal): Strategy[] {
  if (setting.objectives[opposite(objective.side)].ceiling?.isZero())
    return [{ stopping: "non-negative", extraDegree: 0 }];
  return [
    { stopping: "bounded-falls", extraDegree: 0 },
    { stopping: "summable", extraDegree: 1 },
    ...(objective.ceiling ? [{ stopping: "summable", extraDegree: 1, fenced: true } as const] : []),
  ];
}

/** Every search for a bound that applies to the goal, each to run while `isNeeded`. */
export function tasksFor(goal: Goal, isNeeded: () => boolean, wantsStates = (): boolean => true): Task[] {
  const { listing } = goal.setting;
  const strategies = strategiesFor(goal);
  return [
    ...(listing
      ? [
          {
            engine: finiteEngine(goal, listing),
            isNeeded: () => isNeeded() && wantsStates(),
            share: listing.isSmall ? LISTING.shareIfFew : LISTING.share,
          },
        ]
      : []),
    ...strategies.map((strategy, at) => ({
      engine: piecewiseEngine(goal, strategy),
      isNeeded,
      delay: at === 0 ? 0 : DELAYS.spareCondition,
      get share(): number {
        if (!goal.hasBoundedFalls) return 1 / strategies.length;
        return at === 0 ? 1 : SPARE_CONDITION_SHARE;
      },
    })),
    { engine: exponentialEngine(goal), isNeeded },
    { engine: gridEngine(goal), isNeeded, share: GRID.share },
    { engine: terminationEngine(goal), isNeeded, delay: DELAYS.termination },
    { engine: safetyEngine(goal), isNeeded, delay: DELAYS.safety },
  ];
}
