import { type Monomial, Polynomial } from "@surely/algebra";
import {
  type Codec,
  constraint,
  list,
  malformed,
  natural,
  oneOf,
  polynomial,
  rational,
  record,
  union,
} from "./codec.js";
import type { Product, SumOfSquares, Witness } from "./witness.js";

const monomial: Codec<Monomial> = {
  encode: String,
  decode(json, place) {
    const value = polynomial.decode(json, place);
    const [term] = value.terms();
    return term && value.equals(Polynomial.term(term.monomial))
      ? term.monomial
      : malformed(place, "expected a monomial");
  },
};

const sumOfSquares = record<SumOfSquares>({ basis: list(monomial), gram: list(list(rational)) });

const multiplier: Codec<Product["multiplier"]> = {
  encode: (value) => (value instanceof Polynomial ? polynomial.encode(value) : sumOfSquares.encode(value)),
  decode: (json, place) => (typeof json === "string" ? polynomial : sumOfSquares).decode(json, place),
};

export const witnessCodec: Codec<Witness> = union<Witness>(() => ({
  sum: record({
    kind: oneOf("sum"),
    products: list(record<Product>({ factors: list(constraint), multiplier })),
  }),
  cases: record({ kind: oneOf("cases"), disjunction: natural, cases: list(witnessCodec) }),
  split: record({ kind: oneOf("split"), on: polynomial, above: witnessCodec, below: witnessCodec }),
  bounds: record({ kind: oneOf("bounds") }),
}));
