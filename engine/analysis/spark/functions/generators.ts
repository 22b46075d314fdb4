import { type SparkField, sparkField } from "../../../schema/spark-type";
import { elementOf, INT, STRING, UNTYPED, VARIANT, VOID } from "../types/basic";
import type { Behaviour, FunctionTable, Invocation } from "./signature";

function exploded(call: Invocation): SparkField[] | null {
  const type = call.type();
  if (type.kind === "map") return [sparkField("key", type.key), sparkField("value", type.value)];
  return type.kind === "array" ? [sparkField("col", type.element)] : null;
}

function withPosition(call: Invocation): SparkField[] | null {
  const fields = exploded(call);
  return fields && [{ name: "pos", type: INT, nullable: call.name.endsWith("outer") }, ...fields];
}

function inlined(call: Invocation): SparkField[] | null {
  const element = elementOf(call.type());
  return element.kind === "struct" ? element.fields.map(({ name, type }) => sparkField(name, type)) : null;
}

function stacked(call: Invocation): SparkField[] | null {
  const rows = call.number(0);
  if (rows === undefined || rows < 1) return null;
  const values = call.types().slice(1);
  const width = Math.ceil(values.length / rows);
  return Array.from({ length: width }, (_, column) => {
    const type = values.find((value, index) => index % width === column && value.kind !== "void");
    return sparkField(`col${column}`, type ?? VOID);
  });
}

function generator(generates: (call: Invocation) => SparkField[] | null): Behaviour {
  return {
    type: UNTYPED,
    generates: (call) => (call.args.some((argument) => argument.spread) ? null : generates(call)),
  };
}

export const GENERATORS: FunctionTable = {
  "explode explode_outer(col)": generator(exploded),
  "posexplode posexplode_outer(col)": generator(withPosition),
  "inline inline_outer(col)": generator(inlined),
  "stack(*cols)": generator(stacked),
  "json_tuple(col, *$fields)": generator((call) =>
    call.args.slice(1).map((_, index) => sparkField(`c${index}`, STRING)),
  ),
  "variant_explode variant_explode_outer(input)": generator(() => [
    sparkField("pos", INT),
    sparkField("key", STRING),
    sparkField("value", VARIANT),
  ]),
};
