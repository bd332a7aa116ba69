import { and, or } from "@surely/algebra";
import { describe, expect, it } from "vitest";
import { Prover } from "../src/index.js";
import { atoms, conjunction, deadline, faultOf, INTEGERS, REALS } from "./support.js";

async function fault(formula, integers = REALS, options = {}) {
  return faultOf(formula, integers, await new Prover(options).refute(formula, integers, deadline));
}

describe("Prover.refute", () => {
  it.each([
    ["a product of bounds", "x >= 0, x <= 1, x^3 > x"],
    ["a singular sum of squares", "x^2 + y^2 < 2*x*y"],
    ["a bound that is attained inside", "x >= 0, x <= 1, x - x^2 > 1/4"],
    ["a disc", "x^2 + y^2 <= 1, x + y > 3/2"],
    ["a quartic", "x^4 + y^4 + 2 < 4*x*y"],
    ["an unbounded region", "x >= 0, x^3 + 2 < 3*x"],
    ["an ideal", "x^2 + y^2 == 1, x^4 + x^2*y^2 + y^2 > 1"],
    ["a cancelled factor", "x*y == x*z, x > 0, y > z"],
    ["a solved non-linear equality", "y == x^2 + x, s == y - x, s < 0"],
    ["an equality implied by three bounds", "x >= 0, y >= 0, x + y <= 0, x*z + y*w > 0"],
    ["a strict product", "x > 0, y > 0, z > 0, x*y*z <= 0"],
    ["one of two unrelated groups", "u*v >= 3, x^2 + 1 < 2*x, u*w <= 7"],
  ])("finds a witness for %s", async (_, text) => {
    expect(await fault(conjunction(text))).toBeUndefined();
  });

  it("splits cases down to their non-linear leaves", async () => {
    const formula = and(or(...atoms("x >= 2, x <= -2")), or(...atoms("x^2 + y^2 < 4, x^4 < 1")));
    expect(await fault(formula)).toBeUndefined();
  });

  it("uses that no integer lies between two others", async () => {
    expect(await fault(conjunction("x^2 < x"), INTEGERS)).toBeUndefined();
    expect(await fault(conjunction("x^2 < x"))).toBe("no witness");
  });

  it.each(["x^2 + y^2 <= 2*x*y", "x^2 == 2", "x >= 0, x <= 1, x - x^2 > 0.2499"])(
    "finds none for %s",
    async (text) => {
      expect(await fault(conjunction(text))).toBe("no witness");
    },
  );

  it("keeps to the method and degree that it is given", async () => {
    const formula = conjunction("x^4 + y^4 + 2 < 4*x*y");
    expect(await fault(formula, REALS, { method: "handelman" })).toBe("no witness");
    expect(await fault(formula, REALS, { method: "putinar", degree: 2 })).toBe("no witness");
    expect(await fault(formula, REALS, { method: "putinar", degree: 4 })).toBeUndefined();
  });
});
