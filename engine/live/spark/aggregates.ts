import type { AboutValues, Answer } from "../../forecast/facts/question";
import { shapeOfSpark } from "../../values/shape-of";
import type { SparkRow } from "../probe/requests";
import { holdsAny, mapped, type Picked, typeOf } from "./selection";
import { ROWS_PER_PARTITION } from "./table";
import { asWireText, formatPrefix, formatValue, isText, isUnbounded, type SparkValue } from "./values";

/** For a total over a sample, `squares` is the sum of each row's squared contribution. */
export type Found = Answer & { squares?: number };

/** The aggregates that answer a question, and how to read their results. `id` is the row id. */
interface Plan {
  aggregates: string[];
  read(results: SparkRow): Found;
}

const LONGEST_EXAMPLE = 4000;

function example(value: SparkValue): string {
  return isUnbounded(value.type) ? `left(${asWireText(value)}, ${LONGEST_EXAMPLE})` : asWireText(value);
}

function formatExample(text: SparkRow[number] | undefined, type: SparkValue["type"]): string | null {
  if (typeof text !== "string") return null;
  return text.length < LONGEST_EXAMPLE ? formatValue(text, type) : `${formatPrefix(text, type)}…`;
}

export const exactly = (value: Answer["value"]): Answer => ({ value, exact: true });

function planFirst(picked: Picked, isNull: boolean, sizes: readonly number[] | undefined): Plan {
  const type = typeOf(picked);
  const id = `IF(${holdsAny(picked)}, id, NULL)`;
  const value = picked.many ? `get(${picked.items.sql}, 0)` : picked.value.sql;
  // A fixed-width value is formatted only once, after the aggregate has found it.
  const found = isUnbounded(type)
    ? `min_by(IF(${holdsAny(picked)}, ${example({ sql: value, type })}, NULL), ${id})`
    : asWireText({ sql: `min_by(${value}, ${id})`, type });
  return {
    aggregates: [`min(${id})`, ...(isNull ? [] : [found])],
    read([first = null, text]) {
      if (first === null) return exactly(null);
      // Counting the rows of earlier partitions would take a job, and a Spark forecast does not need that count.
      const before = sizes
        ?.slice(0, Math.floor(Number(first) / ROWS_PER_PARTITION))
        .reduce((sum, rows) => sum + rows, 0);
      return exactly({ row: (before ?? 0) + (Number(first) % ROWS_PER_PARTITION), value: formatExample(text, type) });
    },
  };
}

function planExtent(picked: Picked): Plan {
  const type = typeOf(picked);
  const { kind } = shapeOfSpark(type);
  if (!["int", "float", "decimal", "clock"].includes(kind)) return { aggregates: [], read: () => exactly(null) };
  const values = mapped(picked, ({ sql }) => (kind === "float" ? `nanvl(${sql}, NULL)` : sql));
  const end = (name: string): string => {
    const found = `${name}(${picked.many ? `array_${name}(${values})` : values})`;
    return asWireText({ sql: kind === "float" ? `CAST(${found} AS ${type.kind})` : found, type });
  };
  return {
    aggregates: [end("min"), end("max")],
    read: ([min, max]) =>
      exactly(min == null ? null : { min: formatValue(String(min), type), max: formatValue(String(max), type) }),
  };
}

function planTotal(picked: Picked, unit: "bytes" | "characters", sampled: boolean): Plan {
  const type = typeOf(picked);
  const measure = unit === "bytes" ? "octet_length" : "length";
  const sizes = mapped(
    picked,
    (value) => `${measure}(${isText(type) || type.kind === "binary" ? value.sql : asWireText(value)})`,
  );
  const size = picked.many ? `aggregate(${sizes}, 0L, (sum, size) -> sum + size)` : sizes;
  return {
    aggregates: [`sum(${size})`, ...(sampled ? [`sum(pow(${size}, 2))`] : [])],
    read: ([total, squares]) => ({ ...exactly(Number(total)), ...(sampled && { squares: Number(squares) }) }),
  };
}

/** Whether it needs a GROUP BY, and so cannot be answered by plain aggregates. */
export function needsGrouping({ ask, of }: AboutValues): boolean {
  return ask === "tally" || (ask === "distinct" && of.steps.some(({ to }) => ["element", "key", "value"].includes(to)));
}

/** `sizes` are the rows in each partition, where they are known. */
export function planOf(
  question: AboutValues,
  picked: Picked,
  sizes: readonly number[] | undefined,
  sampled: boolean,
): Plan {
  const rows = `count_if(${holdsAny(picked)})`;
  switch (question.ask) {
    case "count":
      return {
        aggregates: [rows, picked.many ? `sum(greatest(size(${picked.items.sql}), 0))` : rows],
        read: ([found, values]) => exactly({ rows: Number(found), values: Number(values) }),
      };
    case "exists":
      return { aggregates: [rows], read: ([found]) => exactly(Number(found) > 0) };
    case "first":
      return planFirst(picked, question.of.where.is === "null", sizes);
    case "extent":
      return planExtent(picked);
    case "total":
      return planTotal(picked, question.unit, sampled);
    default: {
      const values = mapped(picked, asWireText);
      const estimate = `least(approx_count_distinct(${values}, 0.03), count(${values}))`;
      return { aggregates: [estimate], read: ([found]) => ({ value: Number(found), exact: false }) };
    }
  }
}
