export {
  Context,
  expandMultiplier,
  type Product,
  type SumOfSquares,
  type Witness,
  witnessFault,
} from "./witness.js";
