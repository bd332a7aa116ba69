import type { Deadline } from "@surely/algebra";
import { backward, factorGram, factorRegularised, forward, forwardRows } from "./cholesky.js";
import { addAt, dotAt, largestMagnitude, scaleBy } from "./dense.js";
import { type Column, structureOf } from "./groups.js";
import { combineRows, evaluateRow, type Model, type SparseRow } from "./model.js";
import { refine, type Triple } from "./refinement.js";
import { addSymmetric, BlockSchur } from "./schur.js";
import { METHOD } from "./settings.js";
import { copyOf, zeros } from "./slab.js";

/** One diagonal block of the Schur complement, and its coupling to the border. */
interface Group {
  readonly constraints: readonly number[];
  readonly matrix: Float64Array;
  readonly blocks: BlockSchur[];
  readonly inner: Column[];
  /** The border scalars that occur here, in rising order, each with a row of `coupling`. */
  readonly border: number[];
  coupling: Float64Array;
  /** The group's part of the vector that is being solved for. */
  readonly part: Float64Array;
}

/**
 * Solves `A dx = p`, `Aᵀ dy + ds = d` and `dx + H ds = c`, where `H ds` is the symmetric part of
 * `left * ds * right`. At free scalars, `ds` is zero and the last equation is absent. The Schur complement
 * `A H Aᵀ` is factored group by group, and then what is left of it on the border.
 */
export class NewtonSystem {
  readonly #groups: readonly Group[];
  readonly #groupOf: Group[] = [];
  readonly #places: Int32Array;
  readonly #border: readonly Column[];
  readonly #borderMatrix: Float64Array;
  /** For each row of the border's matrix, the first column that can be non-zero. */
  readonly #borderStarts: Int32Array;
  #left: Float64Array = new Float64Array(0);
  #right: Float64Array = new Float64Array(0);

  constructor(
    private readonly model: Model,
    private readonly deadline: Deadline,
  ) {
    const { groups, slices, inner, border } = structureOf(model);
    this.#border = border;
    this.#borderMatrix = new Float64Array(border.length ** 2);
    this.#places = new Int32Array(model.rows.length);
    this.#groupOf.length = model.rows.length;
    this.#groups = groups.map((constraints) => {
      const matrix = new Float64Array(constraints.length ** 2);
      const group = {
        constraints,
        matrix,
        blocks: [],
        inner: [],
        border: [],
        coupling: new Float64Array(0),
        part: new Float64Array(constraints.length),
      };
      for (const [place, constraint] of constraints.entries()) {
        this.#groupOf[constraint] = group;
        this.#places[constraint] = place;
      }
      return group;
    });
    for (const [index, block] of model.cone.blocks.entries()) {
      const readers = slices[index] ?? [];
      this.#groupOf[readers[0]?.constraint ?? -1]?.blocks.push(new BlockSchur(block, readers, this.#places));
    }
    for (const column of inner) this.#groupOf[column.constraints[0] ?? -1]?.inner.push(column);
    for (const [index, { constraints }] of border.entries()) {
      for (const group of new Set(constraints.map((at) => this.#groupOf[at]))) group?.border.push(index);
    }
    this.#borderStarts = Int32Array.from(border.keys());
    for (const group of this.#groups) {
      group.coupling = new Float64Array(group.border.length * group.constraints.length);
      for (const index of group.border) {
        this.#borderStarts[index] = Math.min(this.#borderStarts[index] as number, group.border[0] as number);
      }
    }
  }

  factor(left: Float64Array, right: Float64Array): void {
    [this.#left, this.#right] = [left, right];
    const order = this.#border.length;
    this.#borderMatrix.fill(0);
    for (const [index, { scalar }] of this.#border.entries()) {
      if (!this.model.cone.isFree[scalar]) this.#borderMatrix[index * (order + 1)] = 1 / this.#weight(scalar);
    }
    for (const group of this.#groups) {
      this.#assemble(group);
      if (!factorRegularised(group.matrix, group.constraints.length, this.deadline)) this.#refactor(group);
      this.#eliminate(group);
    }
    if (!factorRegularised(this.#borderMatrix, order, this.deadline)) this.#refactorBorder();
  }

  /** The map `H`. */
  weigh(slack: Float64Array): Float64Array {
    return this.model.cone.product(this.#left, slack, this.#right);
  }

  /** Takes `p`, `d` and `c - H d`. */
  solve(primalGoal: Float64Array, dualGoal: Float64Array, start: Float64Array): Triple {
    const { rows, cone } = this.model;
    const goal = zeros(rows.length + this.#border.length);
    goal.set(primalGoal);
    const enough = Math.max(METHOD.negligibleError, METHOD.refinedError * largestMagnitude(primalGoal));
    const direction = refine(
      { primal: start, multipliers: zeros(rows.length), slack: dualGoal },
      { goal, enough, image: (triple) => this.#image(triple), invert: (missing) => this.#invert(missing) },
    );
    for (const scalar of cone.free) direction.slack[scalar] = 0;
    return direction;
  }

  /** The multipliers that reach `primalGoal`, without refinement. */
  roughMultipliers(primalGoal: Float64Array): Float64Array {
    return this.#substitute(primalGoal, new Float64Array(this.#border.length));
  }

  #weight(scalar: number): number {
    return (this.#left[scalar] as number) * (this.#right[scalar] as number);
  }

  #assemble({ matrix, constraints: { length: order }, blocks, inner }: Group): void {
    matrix.fill(0);
    for (const block of blocks) block.addTo(matrix, order, this.#left, this.#right, this.deadline);
    for (const { scalar, constraints, values } of inner) {
      for (let one = 0; one < values.length; one++) {
        const place = this.#places[constraints[one] as number] as number;
        const weight = this.#weight(scalar) * (values[one] as number);
        for (let other = 0; other <= one; other++) {
          const otherPlace = this.#places[constraints[other] as number] as number;
          addSymmetric(matrix, order, place, otherPlace, weight * (values[other] as number));
        }
      }
    }
  }

  /** Factors an ill-conditioned group from the vectors whose Gram matrix it is, where that is affordable. */
  #refactor({ matrix, constraints, blocks, inner }: Group): void {
    const length = blocks.reduce((sum, block) => sum + block.area, inner.length);
    if (length * constraints.length ** 2 > METHOD.rootWork) return;
    const vectors = constraints.map(() => zeros(length));
    let offset = 0;
    for (const block of blocks) {
      if (!block.writeRoots(vectors, offset, this.#left, this.#right)) return;
      offset += block.area;
    }
    for (const [index, column] of inner.entries()) {
      for (const [at, constraint] of column.constraints.entries()) {
        const vector = vectors[this.#places[constraint] as number] as Float64Array;
        vector[offset + index] = Math.sqrt(this.#weight(column.scalar)) * (column.values[at] as number);
      }
    }
    factorGram(matrix, vectors, this.deadline);
  }

  /** The same for the border, whose vectors are the rows of the groups' couplings, end to end. */
  #refactorBorder(): void {
    const { cone, rows } = this.model;
    const length = rows.length + this.#border.filter(({ scalar }) => !cone.isFree[scalar]).length;
    if (length * this.#border.length ** 2 > METHOD.borderRootWork) return;
    const vectors = this.#border.map(() => zeros(length));
    let offset = 0;
    for (const {
      border,
      coupling,
      part: { length: order },
    } of this.#groups) {
      for (const [row, index] of border.entries())
        vectors[index]?.set(coupling.subarray(row * order, (row + 1) * order), offset);
      offset += order;
    }
    for (const [index, { scalar }] of this.#border.entries()) {
      if (!cone.isFree[scalar]) vectors[index]?.set([this.#weight(scalar) ** -0.5], offset++);
    }
    factorGram(this.#borderMatrix, vectors, this.deadline);
  }

  /** Adds to the border's matrix what the elimination of a factored group leaves there. */
  #eliminate(group: Group): void {
    const { matrix, border, coupling } = group;
    const order = group.constraints.length;
    coupling.fill(0);
    for (let row = 0; row < border.length; row++) {
      const { constraints, values } = this.#border[border[row] as number] as Column;
      for (let at = 0; at < values.length; at++) {
        const constraint = constraints[at] as number;
        if (this.#groupOf[constraint] !== group) continue;
        coupling[row * order + (this.#places[constraint] as number)] = values[at] as number;
      }
    }
    forwardRows(matrix, order, coupling, border.length);
    for (let row = 0; row < border.length; row++) {
      const start = (border[row] as number) * this.#border.length;
      for (let column = 0; column <= row; column++) {
        const entry = dotAt(coupling, row * order, coupling, column * order, order);
        addAt(this.#borderMatrix, start + (border[column] as number), entry);
      }
    }
  }

  /** The sides of the equations that rounding can break: `A dx`, then `ds` at the border's free scalars. */
  #image({ primal, slack }: Triple): Float64Array {
    const { rows, cone } = this.model;
    const image = zeros(rows.length + this.#border.length);
    for (let row = 0; row < rows.length; row++) image[row] = evaluateRow(rows[row] as SparseRow, primal);
    for (let index = 0; index < this.#border.length; index++) {
      const { scalar } = this.#border[index] as Column;
      if (cone.isFree[scalar]) image[rows.length + index] = slack[scalar] as number;
    }
    return image;
  }

  /** A change with about this image, which leaves the other equations as they are. */
  #invert(image: Float64Array): Triple {
    const { rows, cone } = this.model;
    const shared = copyOf(image.subarray(rows.length));
    const multipliers = this.#substitute(image.subarray(0, rows.length), shared);
    const combined = combineRows(rows, multipliers, cone.length);
    const primal = this.weigh(combined);
    for (let index = 0; index < shared.length; index++) {
      primal[(this.#border[index] as Column).scalar] = shared[index] as number;
    }
    return { primal, multipliers, slack: scaleBy(-1, combined) };
  }

  /** Returns the change of the multipliers, and turns `shared` from a right-hand side into the border's change. */
  #substitute(missing: Float64Array, shared: Float64Array): Float64Array {
    for (const { constraints, matrix, border, coupling, part } of this.#groups) {
      for (let at = 0; at < part.length; at++) part[at] = missing[constraints[at] as number] as number;
      forward(matrix, part);
      for (let row = 0; row < border.length; row++) {
        addAt(shared, border[row] as number, dotAt(coupling, row * part.length, part, 0, part.length));
      }
    }
    forward(this.#borderMatrix, shared, this.#borderStarts);
    backward(this.#borderMatrix, shared, this.#borderStarts);
    const change = zeros(missing.length);
    for (const { constraints, matrix, border, coupling, part } of this.#groups) {
      for (let row = 0; row < border.length; row++) {
        const weight = shared[border[row] as number] as number;
        for (let at = 0; at < part.length; at++)
          addAt(part, at, -weight * (coupling[row * part.length + at] as number));
      }
      backward(matrix, part);
      for (let at = 0; at < part.length; at++) change[constraints[at] as number] = part[at] as number;
    }
    return change;
  }
}
