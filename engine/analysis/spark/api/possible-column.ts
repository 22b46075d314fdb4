import { type Methods, methodOf } from "../../core/library";
import type { Value } from "../../core/value";
import { type Expression, OPAQUE } from "../expressions/expression";
import { ExpressionValue } from "./arguments";
import { alias, cast } from "./column";

/** What an unknown value gives after `.alias()` or `.cast()`: a column where one is wanted, and otherwise unknown. */
class PerhapsColumn extends ExpressionValue {
  override attribute(name: string): Value | undefined {
    return methodOf(PERHAPS_METHODS, this.expression, name);
  }
}

const PERHAPS_METHODS: Methods<Expression> = {
  alias: (self, call) => new PerhapsColumn(alias(self, call)),
  cast: (self, call) => new PerhapsColumn(cast(self, call)),
};

export function attributeOfUnknown(name: string): Value | undefined {
  return methodOf(PERHAPS_METHODS, OPAQUE, name);
}
