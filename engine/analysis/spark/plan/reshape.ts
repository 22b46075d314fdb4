import { sparkField } from "../../../schema/spark-type";
import { fewer, type RowCount, UNKNOWN_ROWS, withRowsChanged } from "../../core/shape";
import { lineageOf } from "../expressions/carried";
import { type Expression, outputName } from "../expressions/expression";
import { STRING, UNTYPED } from "../types/basic";
import { commonType } from "../types/coercion";
import { aggregate, type Grouping } from "./aggregate";
import { newAttribute, type Relation, UNKNOWN_RELATION, withRows } from "./relation";
import { type PlanStep, resolverFor, SelectList } from "./select";

export interface Pivot {
  column: Expression;
  /** The name that each value gives to its columns; undefined where the values are left to the data. */
  values: readonly (string | undefined)[] | undefined;
}

export function pivot(
  step: PlanStep,
  input: Relation,
  grouping: Grouping,
  { column, values }: Pivot,
  aggregates: readonly Expression[],
): Relation {
  const keys = aggregate(step, input, grouping, []);
  const resolver = resolverFor(step, input);
  resolver.resolve(column);
  const results = resolver.resolveAll(aggregates);
  const fields = (values ?? [undefined]).flatMap((value) =>
    results.map((result) => {
      const suffix = results.length > 1 ? outputName(result) : "";
      if (value === undefined || suffix === undefined || result.spread) return undefined;
      const field = sparkField(results.length > 1 ? `${value}_${suffix}` : value, result.type);
      // A group that lacks the value gets a null.
      return withRowsChanged(newAttribute(field, step.site, lineageOf(result)), "someOrNull");
    }),
  );
  const made = fields.flatMap((field) => field ?? []);
  const complete = keys.complete && made.length === fields.length && !resolver.met.error;
  return { ...keys, columns: [...keys.columns, ...made], complete };
}

export interface Unpivot {
  ids: readonly Expression[];
  /** Undefined for all the other columns. */
  values: readonly Expression[] | undefined;
  variableName: string | undefined;
  valueName: string | undefined;
}

export function unpivot(step: PlanStep, input: Relation, { ids, values, variableName, valueName }: Unpivot): Relation {
  const selection = new SelectList(step, input).add(ids);
  const kept = selection.finish();
  const others = input.columns.filter((column) => !selection.resolver.used.has(column));
  const melted = values ? resolverFor(step, input).resolveAll(values) : others;
  const counted = values ? !melted.some((value) => "spread" in value) : input.complete && kept.complete;
  const types = melted.map((value) => value.type);
  if (variableName === undefined || valueName === undefined)
    return { ...UNKNOWN_RELATION, columns: withRows(kept).columns };
  const added = [
    { name: variableName, type: STRING, nullable: false },
    sparkField(valueName, counted ? commonType(types, step.environment) : UNTYPED),
  ].map((field) => newAttribute(field, step.site));
  const rows: RowCount =
    counted && input.rows.kind !== "unknown"
      ? { ...input.rows, count: input.rows.count * melted.length }
      : UNKNOWN_ROWS;
  return { columns: [...withRows(kept).columns, ...added], complete: kept.complete, rows, inputs: [input] };
}

/** A frame whose first column is known, and whose others are named after values in the data. */
export function spreadByValues(step: PlanStep, input: Relation, firstName: string | undefined): Relation {
  const columns = firstName === undefined ? [] : [newAttribute(sparkField(firstName, STRING), step.site)];
  return { columns, complete: false, rows: firstName === "key" ? UNKNOWN_ROWS : fewer(input.rows) };
}
