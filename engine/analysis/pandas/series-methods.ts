import { once } from "../../once";
import { PANDAS_BOOL, PANDAS_FLOAT64, PANDAS_INT64 } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { labelOf } from "../core/labels";
import { type Methods, Native } from "../core/library";
import { exactly, fewer, UNKNOWN_ROWS } from "../core/shape";
import type { BinaryOperator, Value } from "../core/value";
import { float, int, itemsOf, joinAll, NONE, numberOf, samples, sequence, textOf, UNKNOWN } from "../core/values";
import { nullsOnly } from "../lineage/changes";
import { isMasked, isNumeric, textType, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";
import { resetIndex } from "./frame-methods";
import { Matrix } from "./matrix";
import { pythonValueFor, typeOfEach } from "./operands";
import { movingWindow } from "./reductions";
import { flag, indexed, mapEntries, ROW_METHODS, renamedIndex, VALUE_METHODS } from "./row-methods";
import { Series } from "./series";
import { countIn, field, hasMissing, type PandasTable, renumbered, someRows } from "./table";

const OPERATORS: Record<string, BinaryOperator> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  truediv: "/",
  floordiv: "//",
  mod: "%",
  pow: "**",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
};

function give(self: Series, result: Series, call: Call): Value {
  if (flag(call, "inplace") === false) return result;
  call.context.escape(self);
  return NONE;
}

function mapped(self: Series, call: Call): Value | undefined {
  const { context, nameSite } = call;
  const mapping = call.get(0, "func", "arg") ?? UNKNOWN;
  if (self.vector.type.kind === "category" || self.flavor !== "pandas")
    return self.holding({ type: UNKNOWN_TYPE }, nameSite);
  if (mapping.kind === "dict") {
    const type = typeOfEach(joinAll(mapping.cell.content.items.map(([, value]) => value)), context);
    return self.holding({ type: withMissing(type, undefined) }, nameSite);
  }
  if (textOf(call.get(1, "na_action")) === "ignore" && mapping instanceof Native && mapping.name === "str") {
    const { lineage, full } = self.vector;
    // pandas infers the dtype from the results, and there may be none.
    const some = hasMissing(self.vector) === false || countIn(self.vector, { is: "not", test: { is: "null" } }) !== 0;
    return self.holding(
      some ? { type: textType(context), lineage: nullsOnly(lineage), full } : { type: UNKNOWN_TYPE },
      nameSite,
    );
  }
  const result =
    call.positional.length + call.keywords.size === 1
      ? context.call(mapping, [pythonValueFor(self.vector)], call.site)
      : UNKNOWN;
  return result instanceof Series ? UNKNOWN : self.holding({ type: typeOfEach(result, context) }, nameSite);
}

function asFrame(self: Series, given: Value | undefined, call: Call): PandasTable {
  const name = given ? labelOf(given) : self.name;
  const columns = name === undefined ? [] : [field(name, self.vector, call.nameSite, self.table.columns[0]?.id)];
  return { ...self.table, columns, complete: name !== undefined };
}

function frameLike(self: Series, table: PandasTable): PandasFrame {
  return new PandasFrame(table, self.flavor === "array" ? "pandas" : self.flavor);
}

const toList: Methods<Series>[string] = (self) => sequence("list", samples([pythonValueFor(self.vector)], self.len()));
const toFloat: Methods<Series>[string] = ({ vector }) => (isNumeric(vector.type) ? float() : UNKNOWN);
const toOwn: Methods<Series>[string] = ({ vector: { type } }) =>
  "bits" in type && type.bits === 64
    ? type.kind === "float"
      ? float()
      : type.kind === "int"
        ? int()
        : UNKNOWN
    : UNKNOWN;

/** Built on first use, since it draws on modules that import this one. */
export const seriesMethods = once(
  (): Methods<Series> => ({
    ...mapEntries(
      ROW_METHODS,
      (method) => (self: Series, call: Call) => give(self, self.withRows(method(self.table, call)), call),
    ),
    ...mapEntries(
      VALUE_METHODS,
      (method) => (self: Series, call: Call) =>
        give(self, self.holding(method(self.vector, call), call.nameSite), call),
    ),
    ...mapEntries(
      OPERATORS,
      (operator) => (self: Series, call: Call) =>
        call.keywords.has("fill_value")
          ? UNKNOWN
          : self.binary(operator, call.get(0, "other") ?? UNKNOWN, false, call.nameSite, call.context),
    ),
    reshape: (self, call) => {
      const [rows, width, more] = itemsOf(call.get(0)) ?? call.positional.map(({ value }) => value);
      const [count, across] = [numberOf(rows) ?? -1, numberOf(width) ?? -1];
      if (width === undefined || more) return UNKNOWN;
      return new Matrix(self.vector.type, count < 0 ? UNKNOWN_ROWS : exactly(count), across < 0 ? undefined : across);
    },
    rolling: movingWindow,
    expanding: movingWindow,
    ewm: movingWindow,
    sort_index: (self, call) => give(self, self.withRows(indexed(self.table, call)), call),
    rename_axis: (self, call) => give(self, self.withRows(renamedIndex(self.table, call)), call),
    apply: mapped,
    map: mapped,
    between: (self, call) =>
      self.holding({ type: isMasked(self.vector.type) ? UNKNOWN_TYPE : PANDAS_BOOL }, call.nameSite),
    duplicated: (self, call) => self.holding({ type: PANDAS_BOOL }, call.nameSite),
    dropna: (self, call) => {
      const table = someRows(self.table);
      return give(
        self,
        self.withRows({ ...table, columns: table.columns.map((column) => ({ ...column, full: true })) }),
        call,
      );
    },
    rename: (self, call) => {
      const name = labelOf(call.get(0, "index"));
      return name === undefined ? UNKNOWN : give(self, self.holding(self.vector, call.nameSite, name), call);
    },
    to_frame: (self, call) => frameLike(self, asFrame(self, call.get(0, "name"), call)),
    reset_index: (self, call) => {
      if (flag(call, "drop", 1)) return give(self, self.withRows(renumbered(self.table)), call);
      return frameLike(self, resetIndex(asFrame(self, call.get(-1, "name"), call), call));
    },
    value_counts: (self, call) => {
      const normalized = flag(call, "normalize", 0);
      if (normalized === undefined || self.flavor !== "pandas" || call.keywords.has("bins")) return UNKNOWN;
      const type = isMasked(self.vector.type) ? UNKNOWN_TYPE : normalized ? PANDAS_FLOAT64 : PANDAS_INT64;
      const columns = [field(normalized ? "proportion" : "count", { type }, call.nameSite)];
      const index = self.name === undefined ? undefined : someRows(self.table).columns;
      return new Series({ columns, complete: true, rows: fewer(self.table.rows), index, labels: {} }, "pandas", true);
    },
    to_numpy: (self, call) =>
      call.positional.length + call.keywords.size === 0
        ? self.attribute("values", call.nameSite, call.context)
        : UNKNOWN,
    unique: (self) => new Series(someRows(self.table), "array", false),
    tolist: toList,
    to_list: toList,
    mean: toFloat,
    median: toFloat,
    std: toFloat,
    var: toFloat,
    sum: toOwn,
    min: toOwn,
    max: toOwn,
    count: () => int(),
    nunique: () => int(),
  }),
);
