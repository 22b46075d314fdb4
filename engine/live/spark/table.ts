import type { Filter } from "../../frames/frame";
import { inSparkSql } from "../../schema/quoting";
import type { SparkField } from "../../schema/spark-type";
import { BadFilter, cannotFilter } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import type { SparkPlan, SparkRow, SparkStep } from "../probe/requests";
import type { PythonFrame } from "../python-frame";
import { comparison } from "./filters";
import { holdsAny, pick } from "./selection";
import { columnName, columnValue, type SparkValue } from "./values";

/** Increases with row position: the low 33 bits are the row within its partition, and the others are the partition. */
export const ROW_ID = "monotonically_increasing_id()";
export const ROWS_PER_PARTITION = 2 ** 33;

/** A Spark frame for queries. Columns are named by position, because their real names may be duplicates. */
export class SparkTable {
  private readonly sizes = new Map<string, number[]>();
  private planned: SparkPlan | undefined;

  constructor(
    private readonly owner: PythonFrame,
    readonly fields: readonly SparkField[],
  ) {}

  value(column: number): SparkValue {
    return columnValue(column, this.fields[column]?.type ?? { kind: "void" });
  }

  /** Runs the steps on the rows that pass the filters. `label` names the job in the Spark UI. */
  query(
    label: string,
    filters: readonly Filter[],
    steps: readonly SparkStep[],
    work: TaskContext,
  ): Promise<SparkRow[]> {
    return this.owner.ask("query", { steps: [...this.source(filters), ...steps], label }, work);
  }

  /** It runs no job. */
  async plan({ signal }: TaskContext): Promise<SparkPlan> {
    this.planned ??= await this.owner.ask("plan", { count: false }, { signal });
    return this.planned;
  }

  knownSizes(filters: readonly Filter[]): number[] | undefined {
    return this.sizes.get(JSON.stringify(filters));
  }

  /** The rows in each partition, up to the last that has any. */
  async partitionSizes(filters: readonly Filter[], work: TaskContext): Promise<number[]> {
    const known = this.knownSizes(filters);
    if (known) return known;
    const steps: SparkStep[] = [
      ["selectExpr", "spark_partition_id() AS p"],
      ["groupBy", "p"],
      ["agg", "count(1)"],
    ];
    const sparse: number[] = [];
    for (const [partition, rows] of await this.query("count rows by partition", filters, steps, work)) {
      sparse[Number(partition)] = Number(rows);
    }
    const sizes = Array.from(sparse, (rows = 0) => rows);
    this.sizes.set(JSON.stringify(filters), sizes);
    return sizes;
  }

  private source(filters: readonly Filter[]): SparkStep[] {
    const names = this.fields.map(({ name }) => name);
    const where = (conditions: string[]): SparkStep[] => conditions.map((condition) => ["where", condition]);
    try {
      return [
        ...where(filters.flatMap((filter) => (filter.kind === "sql" ? inSparkSql(filter.condition, names) : []))),
        ["toDF", ...names.map((_, column) => columnName(column))],
        ...where(filters.flatMap((filter) => (filter.kind === "sql" ? [] : this.conditionOf(filter)))),
      ];
    } catch (error) {
      throw error instanceof BadFilter ? cannotFilter(this.owner.label, error.message) : error;
    }
  }

  private conditionOf(filter: Exclude<Filter, { kind: "sql" }>): string {
    if (filter.kind === "selection") return holdsAny(pick(this.value(filter.selection.column), filter.selection));
    if (filter.kind !== "compare") return "false";
    const { column, value } = filter;
    return comparison(this.fields[column]?.name ?? "", this.value(column), filter.comparison, value);
  }
}
