import { mergeTypesOrUnknown } from "../../../forecast/to-spark/merge-types";
import {
  containsType,
  type SparkField,
  type SparkType,
  sparkArray,
  sparkField,
  sparkMap,
} from "../../../schema/spark-type";
import type { Site } from "../../core/site";
import type { Value } from "../../core/value";
import { entriesOf, itemsOf, textOf, textsOf } from "../../core/values";
import type { Environment } from "../environment";
import { BIGINT, BOOLEAN, DOUBLE, decimal, STRING, TIMESTAMP_NTZ, UNTYPED, VOID } from "../types/basic";
import { SCALAR_TYPES } from "./arguments";
import { RowModel } from "./row";

/** The types that `createDataFrame` gives to Python's values. */

const MAX_DEPTH = 20;
const PLAIN_TYPES: Partial<Record<Value["kind"], SparkType>> = {
  none: VOID,
  bool: BOOLEAN,
  int: BIGINT,
  float: DOUBLE,
  str: STRING,
};

/** One row's values, in the order in which PySpark takes them. Names are undefined for a plain tuple. */
export interface RowValues {
  names: readonly string[] | undefined;
  values: readonly Value[];
}

function sortedByName(value: Value): RowValues | undefined {
  const entries = entriesOf(value)?.map(([key, item]) => [textOf(key), item] as const);
  if (!entries?.every((entry): entry is readonly [string, Value] => entry[0] !== undefined)) return undefined;
  const sorted = entries.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return { names: sorted.map(([name]) => name), values: sorted.map(([, item]) => item) };
}

export function hasVoid(type: SparkType): boolean {
  return containsType(type, (part) => part.kind === "void");
}

export class RowInference {
  constructor(
    private readonly environment: Environment,
    private readonly site: Site,
  ) {}

  record(row: Value): RowValues | undefined {
    if (row.kind === "dict") return sortedByName(row);
    if (row instanceof RowModel) {
      const names = row.fields.map(({ name }) => name);
      const values = row.fields.map(({ value }) => value);
      return row.complete
        ? { names: names.every((name) => name !== undefined) ? names : undefined, values }
        : undefined;
    }
    if (row.kind !== "model") {
      const values = row.kind === "set" ? undefined : itemsOf(row);
      return values && { names: undefined, values };
    }
    const { context } = this.environment;
    const names = textsOf(row.attribute?.("_fields", this.site, context));
    if (names) return { names, values: context.iterate(row).items };
    const attributes = row.attribute?.("__dict__", this.site, context);
    return attributes && sortedByName(attributes);
  }

  /** The struct of one row. `given` names the values of a plain tuple. */
  structOf(row: Value, given: readonly string[] = [], depth = 0): SparkType {
    const record = this.record(row);
    if (!record) return UNTYPED;
    const fields = record.values.map((value, index): SparkField => {
      return sparkField((record.names ?? given)[index] ?? `_${index + 1}`, this.typeOf(value, depth + 1));
    });
    return { kind: "struct", fields };
  }

  typeOf(value: Value, depth = 0): SparkType {
    if (depth > MAX_DEPTH) return UNTYPED;
    const { environment } = this;
    const merged = (items: readonly Value[], complete: boolean): SparkType => {
      const type = items.reduce<SparkType>((a, item) => mergeTypesOrUnknown(a, this.typeOf(item, depth + 1)), VOID);
      return type.kind === "void" && !complete ? UNTYPED : type;
    };
    switch (value.kind) {
      case "scalar": {
        const naive = value.type.kind === "datetime" && value.type.zone === null;
        if (naive && environment.setting("spark.sql.timestampType") === "timestamp_ntz") return TIMESTAMP_NTZ;
        return value.type.kind === "decimal" ? decimal(38, 18) : (SCALAR_TYPES[value.type.kind] ?? UNTYPED);
      }
      case "list":
        return sparkArray(merged(value.cell.content.items, value.cell.content.complete));
      case "dict": {
        if (environment.flag("spark.sql.pyspark.inferNestedDictAsStruct.enabled"))
          return this.dictAsStruct(value, depth);
        const { items, complete } = value.cell.content;
        // Before 4.0, a dict's first value that is not None stands for all.
        const pairs =
          environment.since("4.0") || !complete ? items : items.filter(([, item]) => item.kind !== "none").slice(0, 1);
        return sparkMap(
          merged(
            pairs.map(([key]) => key),
            complete,
          ),
          merged(
            pairs.map(([, item]) => item),
            complete,
          ),
        );
      }
      default:
        return PLAIN_TYPES[value.kind] ?? this.structOf(value, [], depth);
    }
  }

  private dictAsStruct(value: Value, depth: number): SparkType {
    const fields = entriesOf(value)
      ?.filter(([, item]) => item.kind !== "none")
      .map(([key, item]) => {
        const name = textOf(key);
        return name === undefined ? undefined : sparkField(name, this.typeOf(item, depth + 1));
      });
    return fields?.every((field) => field !== undefined) ? { kind: "struct", fields } : UNTYPED;
  }
}
