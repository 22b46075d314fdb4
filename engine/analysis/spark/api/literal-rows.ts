import type { Datum } from "../../../forecast/facts/datum";
import { answersFromRows } from "../../../forecast/facts/evaluate";
import type { SparkField, SparkType } from "../../../schema/spark-type";
import { ENDS_WITH_OFFSET } from "../../../values/time-literals";
import type { DataSource } from "../../core/shape";
import type { Value } from "../../core/value";
import { entriesOf, itemsOf } from "../../core/values";
import type { Environment } from "../environment";
import type { Relation } from "../plan/relation";
import type { RowInference } from "./inference";

/** Turns literal rows into facts, so that a forecast can be certain of them. */

/** Above this, the rows are only counted. */
const MAX_CELLS = 20_000;

function all(items: readonly (Datum | undefined)[] | undefined): Datum[] | undefined {
  return items?.every((item) => item !== undefined) ? [...items] : undefined;
}

class Cells {
  constructor(
    private readonly inference: RowInference,
    private readonly environment: Environment,
  ) {}

  /** A row's value for each field. Dicts are matched by name, and all else by position. */
  ofRow(row: Value, fields: readonly SparkField[]): readonly Value[] | undefined {
    const record = this.inference.record(row);
    if (!record) return undefined;
    const { names, values } = record;
    if (row.kind === "dict") return fields.map(({ name }) => values[names?.indexOf(name) ?? -1] ?? { kind: "none" });
    const sameOrder = names?.every((name, index) => name === fields[index]?.name) ?? true;
    return sameOrder && values.length === fields.length ? values : undefined;
  }

  /** Undefined where the value is not known, or where Spark would change it on the way in. */
  datum(value: Value, type: SparkType): Datum | undefined {
    if (value.kind === "none") return null;
    switch (type.kind) {
      case "array":
        return all(itemsOf(value)?.map((item) => this.datum(item, type.element)));
      case "map":
        return all(
          entriesOf(value)?.map(([key, item]) => all([this.datum(key, type.key), this.datum(item, type.value)])),
        );
      case "struct":
        return all(
          this.ofRow(value, type.fields)?.map((item, index) => this.datum(item, type.fields[index]?.type ?? type)),
        );
      case "string":
        return value.kind === "str" ? value.value : undefined;
      case "boolean":
        return value.kind === "bool" ? value.value?.toString() : undefined;
      case "double":
      case "float":
        if (value.kind !== "float" || value.value === undefined) return undefined;
        return String(value.value);
      case "timestamp": {
        const text = value.kind === "scalar" && value.type.kind === "datetime" ? value.text : undefined;
        if (text === undefined || ENDS_WITH_OFFSET.test(text)) return text;
        return /^(Etc\/)?UTC$/.test(this.environment.context.profile.driverZone) ? `${text}Z` : undefined;
      }
      case "date":
      case "decimal":
        return value.kind === "scalar" && value.type.kind === type.kind ? value.text : undefined;
      default:
        return value.kind === "int" && type.kind.endsWith("int") ? value.value?.toString() : undefined;
    }
  }
}

/** Ties each column whose every value is known to those values, and marks the columns that hold no None. */
export function withLiteralRows(
  relation: Relation,
  rows: readonly Value[],
  fields: readonly SparkField[],
  inference: RowInference,
  environment: Environment,
): Relation {
  if (rows.length * fields.length > MAX_CELLS) return relation;
  const cells = new Cells(inference, environment);
  const values = rows.map((row) => cells.ofRow(row, fields));
  const data = values.map((row) => fields.map(({ type }, index) => row?.[index] && cells.datum(row[index], type)));
  const filled = data.map((row) => row.map((datum) => datum ?? null));
  const source: DataSource = { facts: answersFromRows({ origin: "spark", columns: [...relation.columns] }, filled) };
  const columns = relation.columns.map((column, index) => ({
    ...column,
    nullable: column.nullable && values.some((row) => ["none", "unknown"].includes(row?.[index]?.kind ?? "unknown")),
    lineage: data.every((row) => row[index] !== undefined)
      ? ({ source, column: index, holds: "all" } as const)
      : undefined,
  }));
  return { ...relation, columns };
}
