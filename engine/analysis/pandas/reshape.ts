import { formatPandasType, type PandasType } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { lookUp, Native } from "../core/library";
import { UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, itemsOf, str, textOf } from "../core/values";
import { anyOf } from "../python/operators";
import { commonType, isMasked, textType, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";
import { labelsIn, resolve } from "./names";
import {
  coveredBy,
  type FrameColumn,
  field,
  newTable,
  type PandasTable,
  someRows,
  unknownTable,
  untyped,
} from "./table";

/** Methods that choose or make columns by a rule. */

const DTYPE_FAMILIES: Record<string, PandasType["kind"][]> = {
  number: ["int", "float", "complex", "timedelta"],
  bool: ["bool"],
  category: ["category"],
  object: ["object", "str"],
};

function inFamily(name: string, type: PandasType): boolean | undefined {
  if (/^(?:int|float)(?:32|64)$/.test(name)) return isMasked(type) ? undefined : formatPandasType(type) === name;
  if (/^datetime(?:64)?$/.test(name)) return type.kind === "datetime" && type.zone === null;
  return lookUp(DTYPE_FAMILIES, name)?.includes(type.kind);
}

function inFamilies(given: Value | undefined, { type }: FrameColumn): boolean | undefined {
  const names = (itemsOf(given) ?? [given]).map((each) => (each instanceof Native ? each.name : textOf(each)));
  const unsure = type.kind === "unknown" || type.kind === "arrow";
  return unsure ? undefined : anyOf(names.map((name) => inFamily(name ?? "", type)));
}

export function selectDtypes({ table, flavor }: PandasFrame, call: Call): Value {
  const [include, exclude] = [call.get(0, "include"), call.get(1, "exclude")];
  const verdicts = table.columns.map((column) => {
    const [wanted, unwanted] = [
      isAbsent(include) || inFamilies(include, column),
      !isAbsent(exclude) && inFamilies(exclude, column),
    ];
    return wanted === undefined || unwanted === undefined || flavor !== "pandas" ? undefined : wanted && !unwanted;
  });
  const columns = table.columns.filter((_, place) => verdicts[place]);
  return new PandasFrame({ ...table, columns, complete: table.complete && !verdicts.includes(undefined) }, flavor);
}

export function melt(frame: PandasFrame, call: Call): Value {
  const { context, nameSite } = call;
  const { table } = frame;
  const named = (
    position: number,
    keyword: string,
    otherwise: readonly FrameColumn[] | undefined,
  ): readonly FrameColumn[] | undefined =>
    isAbsent(call.get(position, keyword))
      ? otherwise
      : labelsIn(call.argument(position, keyword), context)?.map((label) => resolve(table, label, context));
  const keys = named(0, "id_vars", []);
  const values = named(
    1,
    "value_vars",
    table.complete ? table.columns.filter((column) => !keys?.includes(column)) : [],
  );
  const [variable, value] = [
    textOf(call.get(2, "var_name") ?? str("variable")),
    textOf(call.get(3, "value_name") ?? str("value")),
  ];
  if (!keys || variable === undefined || value === undefined || call.keywords.has("ignore_index"))
    return frame.like(unknownTable());
  const type =
    values?.length && frame.flavor === "pandas" ? values.map((column) => column.type).reduce(commonType) : UNKNOWN_TYPE;
  const numbered = !values || values.some(({ name }) => /^\d+$/.test(name));
  const made = [
    field(variable, { type: numbered ? UNKNOWN_TYPE : textType(context), full: true }, nameSite),
    field(value, { type }, nameSite),
  ];
  return frame.like(newTable([...keys.map((key) => withRowsChanged(key)), ...made], UNKNOWN_ROWS));
}

/** `join`, which matches on the other frame's index. */
export function joinOnIndex(frame: PandasFrame, call: Call): Value {
  const other = call.get(0, "other");
  const how = textOf(call.get(2, "how") ?? str("left"));
  const [left, right] = [textOf(call.get(3, "lsuffix") ?? str("")), textOf(call.get(4, "rsuffix") ?? str(""))];
  const known =
    other instanceof PandasFrame && !call.keywords.has("suffixes") && frame.table.complete && other.table.complete;
  if (!known || left === undefined || right === undefined || (how !== "left" && how !== "inner"))
    return frame.like(unknownTable());
  const matched =
    how === "inner" ||
    frame.flavor !== "pandas" ||
    (isAbsent(call.get(1, "on")) && coveredBy(frame.table, other.table));
  const suffixed = (table: PandasTable, beside: PandasTable, suffix: string): FrameColumn[] =>
    table.columns.map((column) =>
      beside.columns.some(({ name }) => name === column.name) ? { ...column, name: column.name + suffix } : column,
    );
  const added = suffixed(other.table, frame.table, right).map((column) => ({
    ...untyped(column),
    type: withMissing(column.type, matched ? false : undefined),
  }));
  const rows = someRows(frame.table, UNKNOWN_ROWS);
  return frame.like({ ...rows, columns: [...suffixed(rows, other.table, left), ...added], labels: {} });
}

/** `filter(items=…)` leaves out a name that is absent, and `reindex(columns=…)` adds it. */
export function byNames(keyword: "items" | "columns"): (frame: PandasFrame, call: Call) => Value {
  return (frame, call) => {
    const { table } = frame;
    const alone = call.positional.length + call.keywords.size === 1;
    const labels = alone ? labelsIn(call.argument(keyword === "items" ? 0 : -1, keyword), call.context) : undefined;
    if (labels === undefined) return frame.like(unknownTable());
    const absent = (name: string): FrameColumn | [] =>
      keyword === "items" ? [] : field(name, { type: UNKNOWN_TYPE }, call.nameSite);
    const columns = labels.flatMap(({ name }) => table.columns.find((column) => column.name === name) ?? absent(name));
    return frame.like({ ...table, columns, complete: table.complete || columns.length === labels.length });
  };
}

/** `pd.get_dummies`, which keeps the columns that it is not told to encode, and adds one for each value. */
export function dummies(call: Call): Value {
  const frame = call.get(0, "data");
  if (!(frame instanceof PandasFrame)) return new PandasFrame(unknownTable());
  const encoded = labelsIn(call.argument(4, "columns"), call.context)?.map((label) =>
    resolve(frame.table, label, call.context),
  );
  const columns = encoded ? frame.table.columns.filter((column) => !encoded.includes(column)) : [];
  return frame.like({ ...frame.table, columns, complete: false });
}
