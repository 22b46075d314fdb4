import type { Call } from "../../core/context";
import { Native } from "../../core/library";
import type { Value } from "../../core/value";
import { given } from "./arguments";
import { frameOf } from "./frame";
import { mapped } from "./grouped";

/** `udtf`, which turns a class into a function that returns a frame. */
export function tableUdf(call: Call): Value {
  const schema = call.get(-1, "returnType");
  const defined = new Native("udtf", (use) => frameOf(mapped(use, schema)));
  return given(call, 0, "cls") ? defined : new Native("decorator", () => defined);
}
