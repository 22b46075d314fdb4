import type { ArrowType } from "../../schema/arrow-type";
import type { JsonSchema } from "../../schema/frame-schema";
import { type SparkType, sparkArray, sparkField } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { readAsText } from "../code/column-fixes";
import type { ConversionInput, SparkColumn } from "../conversion";
import type { Range } from "../facts/question";
import { named, Values } from "../facts/values";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { typeChanged } from "../rules/type-changed";
import { caseCollisions } from "./arrow-in-spark";
import { sparkTypeOfIntegers } from "./csv-in-spark";
import { gathered, integerExtent, mixedKinds, type Read, type ReadContext } from "./reading";

const STRING_TYPE: SparkType = { kind: "string" };

/** Spark sorts fields by name, uses string for values with no single type, and drops an object with no fields. */
function sparkTypeOfJson(type: ArrowType): SparkType | undefined {
  const kinds = mixedKinds(type);
  if (kinds) return kinds.every((kind) => kind === "int" || kind === "double") ? { kind: "double" } : STRING_TYPE;
  switch (type.kind) {
    case "bool":
      return { kind: "boolean" };
    case "int":
      return { kind: "bigint" };
    case "float":
      return { kind: "double" };
    case "decimal":
      return { kind: "decimal", precision: 20, scale: 0 };
    case "list": {
      const element = sparkTypeOfJson(type.element.type);
      return element && sparkArray(element);
    }
    case "struct": {
      const fields = sortedByName(type.fields).flatMap(({ name, type }) => {
        const known = sparkTypeOfJson(type);
        return known ? [sparkField(name, known)] : [];
      });
      return fields.length > 0 ? { kind: "struct", fields } : undefined;
    }
    default:
      return STRING_TYPE;
  }
}

function sortedByName<Named extends { name: string }>(items: readonly Named[]): Named[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

export function readJsonInSpark(schema: JsonSchema, { facts }: ReadContext): ConversionInput<SparkColumn> {
  const stored = sortedByName(schema.columns.map((column, index) => ({ ...column, index })));
  const columns = stored.flatMap(({ type: json, index }): Read<SparkColumn>[] => {
    const values = Values.ofColumn(facts, schema, index);
    const type = sparkTypeOfJson(json);
    if (!type) return [];
    if (type.kind === "decimal") {
      const widest = sparkTypeOfIntegers(integerExtent(values));
      // An integer that fits a bigint counts for twenty digits.
      const anyLong = values.within([integerBounds(64).map(String) as Range]).exist() !== false;
      const own = widest.kind === "decimal" && (widest.precision > 20 || !anyLong);
      return [{ type: own ? widest : type, values, drafts: [] }];
    }
    if (!mixedKinds(json)) return [{ type, values, drafts: [] }];
    if (type.kind === "string") {
      const message = `${named(values)} has values of several types, so Spark reads it as text.`;
      return [{ type, values, drafts: typeChanged(values, message, null, true) }];
    }
    const rounding = { cause: `Spark reads ${named(values)} as double`, given: true, fix: readAsText(values) };
    return [
      { type, values: values.parsedAs("double"), drafts: integerPrecisionLost(values.parsedAs("integer"), rounding) },
    ];
  });
  return gathered(columns, caseCollisions(columns));
}
