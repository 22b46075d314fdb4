import type { Call } from "../../core/context";
import { lookUp, type Methods, methodOf } from "../../core/library";
import { Model, type Value } from "../../core/value";
import { int, numberOf } from "../../core/values";
import type { WindowSpec } from "../expressions/expression";
import { expressionsOf, rest } from "./arguments";

const FAR = 2n ** 63n;
const BOUNDS = { unboundedPreceding: int(-FAR), unboundedFollowing: int(FAR - 1n), currentRow: int(0) };

function boundText(value: Value | undefined): string | undefined {
  const offset = numberOf(value);
  if (offset === undefined) return undefined;
  if (Math.abs(offset) >= Number(FAR)) return offset < 0 ? "UNBOUNDED PRECEDING" : "UNBOUNDED FOLLOWING";
  return offset === 0 ? "CURRENT ROW" : `${offset} FOLLOWING`;
}

function framed(unit: string): (self: WindowModel, call: Call) => Value {
  return ({ spec }, call) => {
    const [start, end] = [boundText(call.get(0, "start")), boundText(call.get(1, "end"))];
    return new WindowModel({ ...spec, frame: start && end && `${unit} BETWEEN ${start} AND ${end}` });
  };
}

const METHODS: Methods<WindowModel> = {
  partitionBy: ({ spec }, call) => new WindowModel({ ...spec, partitions: expressionsOf(rest(call)) }),
  orderBy: ({ spec }, call) => new WindowModel({ ...spec, order: expressionsOf(rest(call)) }),
  rowsBetween: framed("ROWS"),
  rangeBetween: framed("RANGE"),
};

/** A `WindowSpec`, and the class `Window`, which acts as an empty one. */
export class WindowModel extends Model {
  constructor(readonly spec: WindowSpec) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return lookUp(BOUNDS, name) ?? methodOf(METHODS, this, name);
  }

  override call(): Value {
    return this;
  }
}

export const WINDOW_CLASS = new WindowModel({ partitions: [], order: [], frame: "" });
