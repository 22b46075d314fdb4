import { answersFromRows } from "../../../forecast/facts/evaluate";
import type { SelectionStep } from "../../../forecast/facts/question";
import {
  formatSparkType,
  isSparkInteger,
  SPARK_INTEGER_BITS,
  type SparkType,
  sparkField,
} from "../../../schema/spark-type";
import { formatFloat } from "../../../values/numbers";
import { type Lineage, withRowsChanged } from "../../core/shape";
import {
  asIntegers,
  asText,
  fieldAt,
  nullsOnly,
  startsWith,
  withChangedParts,
  withoutNulls,
} from "../../lineage/changes";
import { NO_NULLS, oneNotNull, oneOf, onlyNulls } from "../../lineage/mixtures";
import type { Invocation } from "../functions/signature";
import type { TypedExpression } from "./expression";

/** Follows the facts of a column through the expressions that pass its values on. */

/** The values of an expression, where they are those of a column or of a place inside one. */
export interface Carried {
  lineage: Lineage;
  path?: SelectionStep[];
  /** The places in the column whose values have been replaced. */
  changed?: SelectionStep[][];
}

/** About how long each type's values are as text. */
const TEXT_LENGTHS: Partial<Record<SparkType["kind"], number>> = {
  boolean: 5,
  tinyint: 3,
  smallint: 5,
  int: 8,
  bigint: 17,
  float: 9,
  double: 12,
  decimal: 12,
  date: 10,
  timestamp: 22,
  timestamp_ntz: 22,
};

export function carriedBy({ column, carried }: TypedExpression): Carried | undefined {
  return column ? column.lineage && { lineage: column.lineage } : carried;
}

export function lineageOf(typed: TypedExpression): Lineage | undefined {
  const { lineage, path = [], changed = [] } = carriedBy(typed) ?? {};
  if (lineage === undefined || path.some(({ to }) => to !== "field")) return undefined;
  const whole = changed.length > 0 ? withChangedParts(lineage, changed) : lineage;
  return path.length > 0 ? fieldAt(whole, path) : whole;
}

export function carrying(lineage: Lineage | undefined, holds?: "some" | "someOrNull"): Carried | undefined {
  return lineage && { lineage: (holds && withRowsChanged({ lineage }, holds).lineage) || lineage };
}

/** Whether a cast changes no value. */
export function keepsValues(from: SparkType, to: SparkType): boolean {
  if (isSparkInteger(from) && isSparkInteger(to)) return SPARK_INTEGER_BITS[to.kind] >= SPARK_INTEGER_BITS[from.kind];
  if (from.kind === "decimal" && to.kind === "decimal")
    return to.scale === from.scale && to.precision >= from.precision;
  if (from.kind === "float" && to.kind === "double") return true;
  return from.kind !== "unknown" && formatSparkType(from) === formatSparkType(to);
}

function literalLineage({ type, constant, text }: TypedExpression): Lineage | undefined {
  if (constant === null) return onlyNulls(undefined);
  const cell = isSparkInteger(type) ? text : type.kind === "double" ? formatFloat(Number(constant)) : String(constant);
  if (cell === undefined || !(isSparkInteger(type) || ["double", "string", "boolean"].includes(type.kind)))
    return NO_NULLS;
  const facts = answersFromRows({ origin: "spark", columns: [sparkField("", type)] }, [[cell]]);
  return { source: { facts }, column: 0, holds: "some" };
}

/** What is known of a column or expression once it is one of several that make a column of this type. */
export function asPart(
  from: Pick<TypedExpression, "type" | "nullable">,
  lineage: Lineage | undefined,
  type: SparkType,
): Lineage | undefined {
  if (lineage === undefined) return from.nullable ? undefined : NO_NULLS;
  if (from.type.kind === "unknown" && lineage.source.presumed) return from.nullable ? lineage : undefined;
  const numeric = isSparkInteger(from.type) && type.kind === "double";
  const kept = keepsValues(from.type, type) ? lineage : numeric ? nullsOnly(lineage) : undefined;
  return kept && !from.nullable && kept.holds !== "all" ? withoutNulls(kept) : kept;
}

/** Undefined where none of them leads back to data, so most expressions skip the work. */
function partsOf(values: readonly TypedExpression[], type: SparkType): (Lineage | undefined)[] {
  if (!values.some(carriedBy)) return [];
  return values.map((value) => {
    if (value.constant === undefined) return asPart(value, lineageOf(value), type);
    if (isSparkInteger(value.type) && type.kind === "double") return literalLineage({ ...value, type });
    return value.constant === null || keepsValues(value.type, type) ? literalLineage(value) : undefined;
  });
}

/** `CASE`, whose results are given with whether each can be null where it is chosen. */
export function chosenFrom(
  values: readonly TypedExpression[],
  type: SparkType,
  exhaustive: boolean,
): Carried | undefined {
  const parts = partsOf(values, type).map((part, place) =>
    part && !values[place]?.nullable ? withoutNulls(part) : part,
  );
  return carrying(oneOf(parts), exhaustive ? "some" : "someOrNull");
}

export function afterCast(value: TypedExpression, type: SparkType): Carried | undefined {
  const presumed = carriedBy(value)?.lineage.source.presumed?.type as SparkType | undefined;
  const from = value.type.kind === "unknown" && presumed ? presumed : value.type;
  if (carriedBy(value) === undefined) return undefined;
  if (keepsValues(from, type))
    return value.nullable ? carriedBy(value) : carrying(asPart(value, lineageOf(value), type));
  const lineage = lineageOf(value);
  const length = TEXT_LENGTHS[from.kind];
  if (lineage === undefined) return undefined;
  if (type.kind === "string") return carrying(length ? asText(lineage, length) : nullsOnly(lineage));
  if (from.kind === "string" && type.kind === "bigint") return carrying(asIntegers(lineage));
  const holdsAll = type.kind === "double" || (type.kind === "decimal" && type.precision - type.scale >= 19);
  return isSparkInteger(from) && holdsAll ? carrying(nullsOnly(lineage)) : undefined;
}

export function inside(owner: TypedExpression, step: SelectionStep): Carried | undefined {
  const carried = carriedBy(owner);
  return carried && { ...carried, path: [...(carried.path ?? []), step] };
}

export function fieldStep({ type }: TypedExpression, name: string | undefined): SelectionStep | undefined {
  const index = type.kind === "struct" ? type.fields.findIndex((field) => field.name === name) : -1;
  return index < 0 ? undefined : { to: "field", index };
}

/** A struct, array or map in which `value` takes the place of what lies one step inside. */
function withPart(
  owner: TypedExpression,
  step: SelectionStep | undefined,
  value: TypedExpression,
): Carried | undefined {
  const [outer, inner] = [carriedBy(owner), carriedBy(value)];
  if (outer === undefined || step === undefined) return undefined;
  const place = [...(outer.path ?? []), step];
  const isSame =
    inner?.lineage === outer.lineage && inner.path?.length === place.length && startsWith(inner.path, place);
  return { ...outer, changed: [...(outer.changed ?? []), ...(isSame ? (inner.changed ?? []) : [place])] };
}

/** What the parameters of a function's lambda stand for. */
export const LAMBDA_STEPS: Record<string, SelectionStep[]> = {
  transform: [{ to: "element" }],
  transform_keys: [{ to: "key" }, { to: "value" }],
  transform_values: [{ to: "key" }, { to: "value" }],
};

type Rule = (call: Invocation, type: SparkType) => Carried | undefined;

const picked =
  (holds: "some" | "someOrNull"): Rule =>
  (call, type) =>
    carrying(asPart(call.at(0), lineageOf(call.at(0)), type), holds);

const firstNotNull: Rule = ({ args }, type) => {
  const parts = partsOf(args, type);
  const [first] = parts;
  const mixed = oneNotNull(parts);
  return carrying(mixed && first?.holds === "all" ? { ...mixed, includes: [withoutNulls(first)] } : mixed);
};

const shifted: Rule = (call, type) =>
  call.args.length > 2 ? carrying(oneOf(partsOf([call.at(0), call.at(2)], type))) : picked("someOrNull")(call, type);

const RULES = new Map(
  Object.entries<Rule>({
    "min max first last first_value last_value any_value mode": picked("some"),
    "min_by max_by nth_value nullif nullifzero": picked("someOrNull"),
    "lag lead": shifted,
    "coalesce nvl ifnull": firstNotNull,
    "greatest least": ({ args }, type) => carrying(oneNotNull(partsOf(args, type))),
    "if nvl2": ({ args }, type) => carrying(oneOf(partsOf(args.slice(1), type))),
    "unix_micros unix_millis unix_seconds": (call) => carrying(nullsOnly(lineageOf(call.at(0)))),
    ".withField": (call) => withPart(call.at(0), fieldStep(call.at(0), call.string(1)), call.at(2)),
    transform: (call) => withPart(call.at(0), { to: "element" }, call.at(1)),
    transform_keys: (call) => withPart(call.at(0), { to: "key" }, call.at(1)),
    transform_values: (call) => withPart(call.at(0), { to: "value" }, call.at(1)),
  }).flatMap(([names, rule]) => names.split(" ").map((name) => [name, rule] as const)),
);

export function afterCall(call: Invocation, type: SparkType): Carried | undefined {
  const rule = RULES.get(call.name);
  return rule && call.args.some(carriedBy) && !call.args.some(({ spread }) => spread) ? rule(call, type) : undefined;
}
