import { Facts } from "../../forecast/facts/facts";
import type { Answer, Question } from "../../forecast/facts/question";
import { forecast } from "../../forecast/forecast";
import type { Forecast, ForecastRequest } from "../../forecast/report";
import type { Lineage, Rows } from "../core/shape";
import type { Crossing } from "../trace";
import { type Assumption, factsOf } from "./facts";

const MAX_REMEMBERED = 500;
const MAX_REMEMBERED_COLUMNS = 100;

/** A frame on its way across. */
export interface Passage {
  request: ForecastRequest;
  columns: readonly { lineage?: Lineage; full?: boolean }[];
  rows: Rows;
  complete: boolean;
  into: Crossing["into"];
  /** Whether its bound on the rows says little, as after grouping. */
  reduced?: boolean;
}

/** A source notes for itself what it is yet to fetch, so no list of what is wanted need be kept. */
class FactsAtHand extends Facts {
  override get<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    return this.peek(question);
  }
}

const remembered = new Map<string, Forecast>();

/** Each edit runs the whole file again, so a forecast that rests on no data is kept. */
export function forecastOf({ request, columns, rows }: Passage, assuming: Assumption = "nothing"): Forecast {
  const { schema, to, profile, target } = request;
  const make = (): Forecast =>
    forecast({ schema, to, profile, target, withoutCode: true }, new FactsAtHand(factsOf(columns, rows, assuming)));
  if (columns.length > MAX_REMEMBERED_COLUMNS || columns.some(({ lineage }) => lineage)) return make();
  const key = JSON.stringify([schema, to, profile, target, columns, rows, assuming]);
  const result = remembered.get(key) ?? make();
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  remembered.set(key, result);
  return result;
}

/** Python that converts the frame and avoids its findings. */
export function safeCodeFor({ request, columns, rows }: Passage): string | null {
  return forecast(request, new FactsAtHand(factsOf(columns, rows, "nothing"))).report.snippets.safeConversion;
}
