import type { TaskContext } from "../task-context";
import { SharedTask } from "../tasks";
import { clock, DOUBLE, INT64, LONG_INTEGER, type Shape } from "../values/shape";
import { type InferredType, MISSING_WORDS, TEXT_PATTERNS } from "../values/text-types";
import { matches, TEXT_TYPES, trimmed } from "./parsing";
import { type SqlValue, sqlType } from "./shape-sql";
import type { ShownValue } from "./shown";
import { quoteText } from "./sql";
import type { Scan, Table } from "./table";

/** A column as it is sorted, compared and summarised. */
export interface TypedColumn extends SqlValue {
  /** For untyped text, the type that all of it fits. */
  inferred?: InferredType;
  /** What to sort by ahead of the value itself. */
  sortFirst?: string;
  /** SQL for the `sortFirst` of a cell's text, where it has one. */
  rankOf?: (text: string) => string | undefined;
  /** Reads any text as the column's own cells are read. */
  parse?: (text: string) => string;
}

interface Candidate {
  type: InferredType;
  shape: Shape;
  parse: (text: string) => string;
}

const WALL_TIME = clock("timestamp", "us", "TIMESTAMP");
const SAMPLE_ROWS = 2048;
/** They are listed in each query. An ordered category with more sorts by its text. */
const MOST_CATEGORIES = 65_536;

function cast(type: InferredType, shape: Shape): Candidate {
  return { type, shape, parse: (text) => `TRY_CAST(${text} AS ${sqlType(shape)})` };
}

function localDate(order: string): Candidate {
  const times = ["", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"];
  const formats = times.map((time) => `'${order}/%Y${time}'`).join(", ");
  return {
    type: "localDate",
    shape: WALL_TIME,
    parse: (text) => `try_strptime(translate(${text}, '.-', '//'), [${formats}])`,
  };
}

const CANDIDATES: Candidate[] = [
  cast("integer", INT64),
  cast("longInteger", LONG_INTEGER),
  cast("code", LONG_INTEGER),
  cast("double", DOUBLE),
  { type: "grouped", shape: DOUBLE, parse: (text) => `TRY_CAST(replace(${text}, ',', '') AS DOUBLE)` },
  cast("boolean", { kind: "bool" }),
  cast("date", clock("date", "day", "DATE")),
  cast("wallTime", WALL_TIME),
  { type: "instant", shape: TEXT_TYPES.instant.shape, parse: TEXT_TYPES.instant.cast },
  localDate("%d/%m"),
  localDate("%m/%d"),
  {
    type: "namedMonth",
    shape: clock("date", "day", "DATE"),
    parse: (text) =>
      `try_strptime(replace(${text}, '-', ' '), ['%d %b %Y', '%d %B %Y', '%b %d, %Y', '%B %d, %Y'])::DATE`,
  },
];

function typedAsShown({ sql, shape, sortsAsStored }: ShownValue, stored: SqlValue): TypedColumn {
  // A variant's numbers sort by value, ahead of the rest.
  if (shape.kind === "json") return { sql, shape, sortFirst: `TRY_CAST(${sql} AS DOUBLE)` };
  if (!sortsAsStored) return { sql, shape };
  const months = (text: string): string | undefined => {
    const [, sign, years, rest] = /^(-?)P(?=\d)(?:(\d{1,9})Y)?(?:(\d{1,10})M)?$/.exec(text) ?? [];
    return sign === undefined ? undefined : `${sign}${12 * Number(years ?? 0) + Number(rest ?? 0)}`;
  };
  // Of these, only a year-month interval has 32 bits. A period's text is in order already.
  const isMonths = stored.shape.kind === "int" && stored.shape.bits === 32;
  return { sql, shape, sortFirst: stored.sql, ...(isMonths && { rankOf: months }) };
}

/** Finds the type of untyped text from every one of its values, so that none is lost to a guess from a sample. */
export class TextTypeInference {
  private readonly columns = new Map<number, SharedTask<TypedColumn>>();

  constructor(private readonly table: Table) {}

  typed(column: number, work: TaskContext): Promise<TypedColumn> {
    const value = this.table.value(column);
    const decoded = this.table.decoded(column);
    if (decoded) return Promise.resolve(typedAsShown(decoded, value));
    const declared = this.table.source.schema.columns[column];
    const isOrdered = declared && "type" in declared && declared.type.kind === "dictionary" && declared.type.ordered;
    const { shape } = value;
    const needsScan = isOrdered
      ? shape.kind === "text" || shape.kind === "int"
      : shape.kind === "text" && shape.untyped;
    if (!needsScan) return Promise.resolve(value);
    const shared =
      this.columns.get(column) ??
      new SharedTask((inner) => (isOrdered ? this.inCategoryOrder(column, value) : this.infer(column, value, inner)));
    this.columns.set(column, shared);
    return shared.get(work);
  }

  private async inCategoryOrder(column: number, value: SqlValue): Promise<TypedColumn> {
    const categories = [...new Set(await this.table.source.categories?.(column))];
    if (categories.length === 0 || categories.length > MOST_CATEGORIES) return value;
    // An ENUM finds a value by its hash, but takes only plain literals.
    const sortFirst = categories.some((category) => category.includes("\0"))
      ? `(list_position([${categories.map(quoteText)}], ${value.sql}) - 1)`
      : `enum_code(TRY_CAST(${value.sql}::VARCHAR AS ENUM(${categories.map(quoteText)})))`;
    return {
      ...value,
      sortFirst,
      rankOf: (text) => (categories.includes(text) ? `${categories.indexOf(text)}` : undefined),
    };
  }

  private async infer(column: number, value: SqlValue, work: TaskContext): Promise<TypedColumn> {
    const text = `(${trimmed(value.sql)})`;
    /** The candidates that fit, or undefined where there is no value to go by. */
    const fitting = async (
      candidates: readonly Candidate[],
      range?: Scan["range"],
    ): Promise<Candidate[] | undefined> => {
      const tests = candidates.map(
        ({ type, parse }) =>
          `bool_and(CASE WHEN ${matches("v", TEXT_PATTERNS[type])} THEN ${parse("v")} IS NOT NULL ELSE false END)`,
      );
      const [fits = []] = await this.table.scan(
        { columns: [column], range, priority: "view", distinct: true },
        range ? { signal: work.signal } : work,
        (rows) =>
          `SELECT ${tests.join(", ")} FROM (SELECT ${text} AS v FROM ${rows}) WHERE v NOT IN (${MISSING_WORDS.map(quoteText).join(", ")})`,
      );
      return fits[0] === null ? undefined : candidates.filter((_, index) => fits[index]);
    };
    const likely = (await fitting(CANDIDATES, [0, SAMPLE_ROWS])) ?? CANDIDATES;
    // The sample's favourite nearly always holds, and then the others need no look.
    const favourite = likely[0]?.type === "localDate" ? likely : likely.slice(0, 1);
    let fits = favourite.length > 0 ? await fitting(favourite) : undefined;
    if (fits?.length === 0 && likely.length > favourite.length) fits = await fitting(likely.slice(1));
    const [best, second] = fits ?? [];
    // Dates that read both ways stay text.
    if (best === undefined || (best.type === "localDate" && second)) return value;
    if (best.type === "code")
      return {
        ...value,
        inferred: best.type,
        sortFirst: best.parse(text),
        rankOf: (code) => /^\d{1,38}$/.exec(code)?.[0],
      };
    return { sql: best.parse(text), shape: best.shape, inferred: best.type, parse: best.parse };
  }
}
