import type { SelectionStep, Test } from "../forecast/facts/question";
import type { AggregateCache } from "../query/aggregate-cache";
import { ROW } from "../query/relation";
import { holdsAny, ITEM, listOf, reach, type Selected, select, testValue } from "../query/selection";
import type { SqlValue } from "../query/shape-sql";
import { allOf } from "../query/sql";
import { textOf } from "../query/text";
import { counted } from "../values/words";
import type { ExportChange } from "./request";

const EXAMPLE_LENGTH = 90;

/** A test, or SQL for one, on a value that is not null. */
export type Check = Test | ((value: SqlValue) => string);

/** The changes and losses that an export causes, collected while it is planned. */
export class ChangeLog {
  readonly notes: ExportChange[] = [];
  readonly losses: ExportChange[] = [];
}

interface Column {
  index: number;
  name: string;
  value: SqlValue;
  aggregates: AggregateCache;
  changeLog: ChangeLog;
}

/** A column or nested field. It can query its values and record what the export does to them. */
export class ColumnPath {
  constructor(
    private readonly column: Column,
    private readonly steps: readonly SelectionStep[] = [],
    private readonly label = column.name,
    private readonly outer?: ColumnPath,
  ) {}

  /** The step from the parent value to this one, or undefined for a top-level column. */
  get within(): SelectionStep["to"] | undefined {
    return this.steps.at(-1)?.to;
  }

  get value(): SqlValue {
    return reach(this.column.value, this.steps);
  }

  inside(step: SelectionStep, name: string = step.to): ColumnPath {
    return new ColumnPath(this.column, [...this.steps, step], `${this.label}.${name}`, this);
  }

  has(check: Check): boolean {
    return this.rowsWith(this.selected(check)) > 0;
  }

  /** A field of a null struct counts as null. */
  hasNulls(): boolean {
    const { index, value } = this.column;
    const own = this.rowsWith(
      select(value, { column: index, steps: [...this.steps], where: { is: "null" } }, undefined),
    );
    return (this.within === "field" && this.outer?.hasNulls()) || own > 0;
  }

  /** The maximum of a measure over all values: 0 if there are none, and undefined until the scan has run. */
  greatest(measure: (value: SqlValue) => string): number | undefined {
    const selected = this.selected({ is: "any" });
    const { items } = selected;
    const each =
      items === undefined ? measure(selected) : `list_max(${listOf({ ...selected, items }, measure(selected))})`;
    const result = this.column.aggregates.of(this.column.index, `max(${each})`);
    return result === undefined ? undefined : Number(result);
  }

  /** The approximate number of distinct values in a top-level column; 0 until the scan has run. */
  distinct(): number {
    const { aggregates, index, value } = this.column;
    return Number(aggregates.of(index, `approx_count_distinct(${value.sql})`) ?? 0);
  }

  /** SQL for a value's text, for use in a check. */
  text(value: SqlValue): string {
    return textOf(value, this.column.aggregates.table.database.callbacks, 1);
  }

  /** Records a change that keeps every value. In the message, `clause` follows the column's name. */
  note(clause: string): void {
    this.column.changeLog.notes.push(this.sentence(clause));
  }

  lose(clause: string): void {
    this.column.changeLog.losses.push(this.sentence(clause));
  }

  /** Records a loss if any value passes the check, with the row count and the first example. */
  loseWhere(check: Check, clause: string): boolean {
    const selected = this.selected(check);
    const rows = this.rowsWith(selected);
    if (rows > 0) this.lose(`${clause} (${counted(rows, "row")}, such as ${this.example(selected)})`);
    return rows > 0;
  }

  private sentence(clause: string): ExportChange {
    return { column: this.column.name, message: `"${this.label}" ${clause}.` };
  }

  private selected(check: Check): Selected {
    const values = reach(this.column.value, this.steps);
    if (values.shape.kind === "null") return { ...values, condition: "false" };
    const passes = typeof check === "function" ? check(values) : testValue(values, check);
    return { ...values, condition: allOf([`${values.sql} IS NOT NULL`, passes]) };
  }

  private rowsWith(selected: Selected): number {
    const { aggregates, index } = this.column;
    return selected.condition === "false" ? 0 : (aggregates.count(index, holdsAny(selected)) ?? 0);
  }

  private example(selected: Selected): string {
    const { aggregates, index } = this.column;
    const { items, condition, sql, shape } = selected;
    const first =
      items === undefined ? `CASE WHEN ${condition} THEN ${sql} END` : `${listOf({ ...selected, items }, sql)}[1]`;
    const text = this.text({ sql: ITEM, shape });
    // Format only this one value, after the scan.
    const aggregate = `list_transform([arg_min(${first}, ${ROW})], lambda ${ITEM}: left(${text}, ${EXAMPLE_LENGTH}))[1]`;
    return String(aggregates.of(index, aggregate));
  }
}
