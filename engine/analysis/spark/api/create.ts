import { mergeTypesOrUnknown } from "../../../forecast/to-spark/merge-types";
import { type SparkField, type SparkType, sparkField } from "../../../schema/spark-type";
import type { Call } from "../../core/context";
import { exactly, UNKNOWN_ROWS } from "../../core/shape";
import type { Items, Value } from "../../core/value";
import { isAbsent, isSequence, lengthOf, textsOf, tuple } from "../../core/values";
import { type Relation, relationOf } from "../plan/relation";
import { mapLeaves, UNTYPED, VOID } from "../types/basic";
import { eitherType } from "../types/coercion";
import { stepOf } from "./arguments";
import { typeOf } from "./data-types";
import { hasVoid, RowInference } from "./inference";
import { withLiteralRows } from "./literal-rows";

/** How many rows of an RDD PySpark reads while it has seen only None in some column. */
const RDD_ROWS_READ = 100;

export interface Data {
  rows: Items<Value>;
  /** An RDD's schema comes from its first row, and a list's from all. */
  distributed: boolean;
}

function inferredStruct({ rows, distributed }: Data, names: readonly string[], inference: RowInference): SparkType {
  let merged: SparkType = VOID;
  for (const [index, row] of rows.items.entries()) {
    const struct = inference.structOf(row, names);
    const settled = distributed && index > 0 && (!hasVoid(merged) || index >= RDD_ROWS_READ);
    if (settled && rows.complete) break;
    // Among samples, any may be the first.
    merged = settled && !hasVoid(struct) ? eitherType(merged, struct) : mergeTypesOrUnknown(merged, struct);
  }
  return mapLeaves(merged, (leaf) => (leaf.kind === "void" ? UNTYPED : leaf));
}

/** The frame of `createDataFrame` and `toDF`. */
export function createRelation(call: Call, data: Data, schema: Value | undefined): Relation {
  const { environment, site } = stepOf(call);
  const inference = new RowInference(environment, site);
  const count = lengthOf(data.rows);
  const rows = count === undefined ? UNKNOWN_ROWS : exactly(count);
  const finish = (shown: readonly SparkField[], read: readonly SparkField[], items = data.rows.items): Relation => {
    const relation = relationOf(shown, site, rows);
    return data.rows.complete ? withLiteralRows(relation, items, read, inference, environment) : relation;
  };

  if (!isAbsent(schema) && !isSequence(schema)) {
    const type = typeOf(schema);
    if (type.kind === "unknown") return relationOf(undefined, site, rows);
    if (type.kind === "struct") return finish(type.fields, type.fields);
    const fields = [sparkField("value", type)];
    return finish(
      fields,
      fields,
      data.rows.items.map((item) => tuple([item])),
    );
  }
  const names = isAbsent(schema) ? [] : textsOf(schema);
  if (!names) return relationOf(undefined, site, rows);
  const struct = inferredStruct(data, names, inference);
  if (struct.kind !== "struct") {
    // The rows may be wider than the list of names.
    return {
      ...relationOf(
        names.map((name) => sparkField(name, UNTYPED)),
        site,
        rows,
      ),
      complete: false,
    };
  }
  return finish(
    struct.fields.map((field, index) => ({ ...field, name: names[index] ?? field.name })),
    struct.fields,
  );
}
