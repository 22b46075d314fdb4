import type { Value } from "../core/value";
import { bool, NONE, UNKNOWN } from "../core/values";

/** Levels of precedence, as `PRECEDENCE` counts them. */
export const [OR, AND, NOT, COMPARE, BIT_OR, UNARY, POWER] = [1, 2, 3, 4, 5, 11, 12] as const;
export const PRECEDENCE = new Map<string, number>(
  ["or", "and", "", "== != < <= > >= in not is", "|", "^", "&", "<< >>", "+ -", "* / // % @", "", "**"].flatMap(
    (operators, level) => operators.split(" ").map((operator) => [operator, level + 1] as const),
  ),
);
export const CONSTANTS = new Map<string, Value>([
  ["True", bool(true)],
  ["False", bool(false)],
  ["None", NONE],
  ["...", UNKNOWN],
]);
/** The kinds of token that can open an expression. */
export const STARTERS = new Set(
  "name number string openString ( [ { - + ~ * not lambda await True False None ...".split(" "),
);
