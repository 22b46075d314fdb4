import { isDeepStrictEqual } from "node:util";
import { ARROW_STRING, type ArrowField } from "../../schema/arrow-type";
import { typeOfShape } from "../../values/arrow-type";
import type { SourceColumn } from "../source";

/** Each column as all the files declare it, or else with the type that holds the values of all; then the folder keys. */
export function mergedFields(
  schemas: readonly { columns: ArrowField[] }[],
  columns: readonly SourceColumn[],
  keys: readonly string[],
): ArrowField[] {
  const declared = new Map<string, ArrowField | undefined>();
  for (const field of schemas.flatMap((schema) => schema.columns)) {
    const agrees = !declared.has(field.name) || isDeepStrictEqual(declared.get(field.name), field);
    declared.set(field.name, agrees ? field : undefined);
  }
  return [
    ...columns.map(({ name, shape }) => declared.get(name) ?? { name, type: typeOfShape(shape), nullable: true }),
    ...keys.map((name) => ({ name, type: ARROW_STRING, nullable: true })),
  ];
}
