import type { FrameSchema } from "../../../schema/frame-schema";
import { formatSparkType, isSparkInteger, type SparkType } from "../../../schema/spark-type";
import type { ConversionInput, SparkColumn } from "../../conversion";
import { columnTerm } from "./columns";
import { asTimestampNtz, numberTerm, parseLiteral } from "./common-type";
import type { FilterExpression } from "./expression";
import { NESTED_FUNCTIONS } from "./nested";
import { OPERATORS, truth } from "./operators";
import { cast, isNumber, isTime, refuse, type Term, type Translation, textTerm, Untranslatable } from "./term";
import { TEXT_FUNCTIONS } from "./text";
import { asDate, interval, TIME_FUNCTIONS } from "./times";

const FUNCTIONS: Record<string, Translation> = { ...OPERATORS, ...TEXT_FUNCTIONS, ...TIME_FUNCTIONS };

function literal(text: string, type: SparkType): Term {
  if (type.kind === "void") return { sql: "NULL", type };
  if (type.kind === "string") return textTerm(text);
  return type.kind === "boolean" ? { sql: text, type } : numberTerm(text, type);
}

/** Most casts round, trim or print in another way in Spark, so only the exact ones are translated. */
function converted(term: Term, type: SparkType): Term {
  if (term.type.kind === "string" && term.literal !== undefined && type.kind !== "string")
    return type.kind === "interval" ? interval(term.literal) : parseLiteral(term.literal, type);
  if (formatSparkType(term.type) === formatSparkType(type) && type.kind !== "unknown") return term;
  if (isTime(term) && type.kind === "date") return asDate(term);
  if (isTime(term) && type.kind === "timestamp_ntz") return asTimestampNtz(term);
  const isWhole = isSparkInteger(term.type) || term.digits;
  if (isWhole && (isSparkInteger(type) || type.kind === "string")) return cast(term, type);
  if (isNumber(term) && type.kind === "double") return cast(term, type);
  return refuse(`a cast of ${formatSparkType(term.type)} to that type has no exact match in Spark SQL`);
}

function called(name: string, args: Term[]): Term {
  const isNested = ["array", "map", "struct"].includes(args[0]?.type.kind ?? "");
  const table = isNested && Object.hasOwn(NESTED_FUNCTIONS, name) ? NESTED_FUNCTIONS : FUNCTIONS;
  const translate = Object.hasOwn(table, name) ? table[name] : undefined;
  return translate ? translate(...args) : refuse(`${name} has no exact match in Spark SQL`);
}

/**
 * Spark SQL that selects exactly the rows that the condition selects in the grid, or the reason why that is not
 * possible.
 */
export function sparkCondition(
  condition: FilterExpression,
  schema: FrameSchema,
  input: ConversionInput<SparkColumn>,
): { sql: string } | { reason: string } {
  const translate = (node: FilterExpression): Term => {
    if (node.kind === "column") return columnTerm(node, schema, input);
    if (node.kind === "literal") return literal(node.text, node.type);
    if (node.kind === "cast") return converted(translate(node.value), node.type);
    return called(node.name, node.args.map(translate));
  };
  try {
    return { sql: truth(translate(condition)).sql };
  } catch (error) {
    if (error instanceof Untranslatable) return { reason: error.message };
    throw error;
  }
}
