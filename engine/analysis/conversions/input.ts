import { Facts } from "../../forecast/facts/facts";
import type { Answer, Question } from "../../forecast/facts/question";
import { forecast } from "../../forecast/forecast";
import type { Forecast, ForecastRequest } from "../../forecast/report";
import type { PandasSchema, SparkSchema } from "../../schema/frame-schema";
import type { SparkField } from "../../schema/spark-type";
import type { SourceEdit } from "../core/problem";
import type { Lineage, RowCount } from "../core/shape";
import type { ConversionCall } from "../core/trace";
import { type Assumption, factsOf } from "./facts";

const MAX_REMEMBERED = 500;
const MAX_REMEMBERED_COLUMNS = 100;

/** The frame that a call converts. */
export interface ConversionCallInput {
  request: ForecastRequest;
  columns: readonly { lineage?: Lineage; full?: boolean }[];
  rows: RowCount;
  complete: boolean;
  into: ConversionCall["into"];
  /** Whether its bound on the rows says little, as after grouping. */
  reduced?: boolean;
  /** The levels of a pandas index, with the types that they would have as columns in Spark. */
  index?: () => SparkField[];
  /** The edits that have Spark read the file itself, where the frame comes straight from one. */
  direct?: () => SourceEdit[] | undefined;
}

/** Keeps no list of unanswered questions, since each source tracks what it has yet to fetch. */
class KnownFacts extends Facts {
  override get<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    return this.peek(question);
  }
}

const remembered = new Map<string, Forecast>();

/** Each edit runs the whole file again, so a forecast that rests on no data is kept. */
export function forecastOf(
  { request, columns, rows }: ConversionCallInput,
  assuming: Assumption = "nothing",
): Forecast {
  const { schema, to, profile, target } = request;
  const make = (): Forecast =>
    forecast({ schema, to, profile, target, withoutCode: true }, new KnownFacts(factsOf(columns, rows, assuming)));
  if (columns.length > MAX_REMEMBERED_COLUMNS || columns.some(({ lineage }) => lineage)) return make();
  const key = JSON.stringify([schema, to, profile, target, columns, rows, assuming]);
  const result = remembered.get(key) ?? make();
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  remembered.set(key, result);
  return result;
}

/** The frame with each column whose type a read left uncertain given its most likely type. Undefined where there is none. */
export function presumedInput(input: ConversionCallInput): ConversionCallInput | undefined {
  const { request, columns } = input;
  if (!columns.some(({ lineage }) => lineage?.source.presumed)) return undefined;
  const fields = (request.schema as SparkSchema | PandasSchema).columns.map((field, place) => ({
    ...field,
    type: field.type.kind === "unknown" ? (columns[place]?.lineage?.source.presumed?.type ?? field.type) : field.type,
  }));
  return {
    ...input,
    request: { ...request, schema: { ...request.schema, columns: fields } as ForecastRequest["schema"] },
    columns: columns.map((column) => {
      const { lineage } = column;
      const source = lineage?.source.presumed?.source;
      return source ? { ...column, lineage: { ...lineage, source } } : column;
    }),
  };
}
