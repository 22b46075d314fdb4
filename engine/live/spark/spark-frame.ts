import { type Recipe, sparkSteps } from "../../forecast/code/recipe";
import { keyOf } from "../../forecast/facts/facts";
import type { Answer, Question } from "../../forecast/facts/question";
import type {
  ColumnSummary,
  Filter,
  Frame,
  GridColumn,
  Notice,
  Partition,
  Sketch,
  View,
  Window,
  WindowRequest,
} from "../../frames/frame";
import type { Estimator, FirstRows, LiveFrame, WriteOptions, WrittenFile } from "../../frames/live-frame";
import type { SparkSchema } from "../../schema/frame-schema";
import { cannotRead } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import { SharedTask } from "../../tasks";
import { gridKind } from "../../values/shape";
import { shapeOfSpark } from "../../values/shape-of";
import { formatCount } from "../../values/words";
import { sparkFieldsOf, sparkSchemaOf } from "../layout";
import type { SparkLayout, SparkRow, SparkStep } from "../probe/requests";
import { checkWindow, type FrameHandle, PythonFrame, WHOLE } from "../python-frame";
import { SKETCH_ROWS, sketchOf } from "../sketch";
import { askSpark, followUps } from "./answers";
import { cellOf, cellSql, rowsThatFit, SHORT } from "./cells";
import { estimatorOf, SAMPLE_ROWS, SAMPLE_SEED } from "./estimates";
import { LONGEST_SHOWN_CELL, Pages } from "./pages";
import { summarize } from "./summary";
import { SparkTable } from "./table";

const KEPT_VIEWS = 4;

/** A Spark frame, classic or Connect, or the one under a pandas-on-Spark frame. Only bounded results leave Spark. */
export class SparkFrame extends PythonFrame implements LiveFrame {
  readonly schema: SparkSchema;
  readonly columns: readonly GridColumn[];
  readonly streaming: boolean;
  readonly recipe?: Recipe;
  private readonly whole: SparkTable;
  private readonly views = new Map<string, Pages>();
  private readonly counts = new Map<string, number>();
  private readonly foreseen = new Map<string, Answer | undefined>();
  private readonly drawn = new SharedTask((work) => this.drawSketchRows(work));

  constructor(handle: FrameHandle, layout: SparkLayout) {
    super(handle);
    const fields = sparkFieldsOf(layout);
    this.schema = sparkSchemaOf(layout);
    this.streaming = layout.streaming;
    this.whole = new SparkTable(this, fields);
    this.columns = fields.map(({ name, type }, column) => ({
      name,
      kind: gridKind(shapeOfSpark(type)),
      ...(column >= this.schema.columns.length && { index: true }),
    }));
  }

  override notices(): Notice[] {
    const pages = [...this.views.values()].find(({ losesOrder }) => losesOrder);
    if (pages === undefined) return super.notices();
    const message = `The frame is sorted by something other than its columns, and past row ${formatCount(pages.blockRows)} that order is not kept.`;
    return [...super.notices(), { code: "order-not-kept", severity: "info", message }];
  }

  async examine(): Promise<void> {}

  async firstRows(work: TaskContext): Promise<FirstRows | undefined> {
    if (this.streaming) return undefined;
    const pages = this.pagesOf(WHOLE);
    const rows = await pages.read(0, pages.firstRows, [...this.schema.columns.keys()], LONGEST_SHOWN_CELL, work);
    return { rows, complete: pages.total === rows.length };
  }

  async window(
    { view, offset, limit, columns, maxCellLength }: WindowRequest,
    work: TaskContext = {},
  ): Promise<Window> {
    checkWindow(offset, limit);
    const rows = await this.pagesOf(view).read(offset, limit, columns, maxCellLength, work);
    return { rowNumbers: rows.map((_, row) => offset + row), rows };
  }

  async rowCount(filters: readonly Filter[], work: TaskContext = {}): Promise<number> {
    const known = this.knownCount(filters);
    if (known !== undefined) return known;
    const [[count] = []] = await this.table.query("count rows", filters, [["selectExpr", "count(1)"]], work);
    this.counts.set(JSON.stringify(filters), Number(count));
    return Number(count);
  }

  known(question: Question): Answer | undefined {
    if (question.ask !== "rows") return this.foreseen.get(keyOf(question));
    const rows = this.knownCount([]);
    return rows === undefined ? undefined : { value: rows, exact: true };
  }

  async answer(questions: readonly Question[], filters: readonly Filter[], work: TaskContext = {}): Promise<Answer[]> {
    const likely = filters.length > 0 ? [] : questions.flatMap((question) => followUps(question, this.whole));
    const { answers, seen } = await askSpark([...questions, ...likely], this.table, { filters }, work);
    const besides = answers.splice(questions.length);
    for (const [at, question] of likely.entries()) this.foreseen.set(keyOf(question), besides[at]);
    if (seen) this.counts.set(JSON.stringify(filters), seen.rows);
    // The forecast needs to know only whether the rows arrive together.
    if (seen?.onePartition && filters.length === 0) this.schema.partitions = 1;
    return answers;
  }

  async estimator(work: TaskContext): Promise<Estimator | undefined> {
    const rows = await this.rowCount([], work);
    return rows > 2 * SAMPLE_ROWS ? estimatorOf(this.table, rows) : undefined;
  }

  async sketches(columns: readonly number[], work: TaskContext = {}): Promise<Sketch[]> {
    const rows = await this.drawn.get(work);
    return columns.map((column) => {
      const type = this.whole.fields[column]?.type ?? { kind: "void" };
      const cells = rows.map((row) => cellOf(row[column], type, SHORT));
      return sketchOf(cells, shapeOfSpark(type), rows.length === this.knownCount([]));
    });
  }

  async summary(
    column: number,
    filters: readonly Filter[],
    work: TaskContext = {},
    exact = false,
  ): Promise<ColumnSummary> {
    return summarize(this.table, column, filters, work, exact);
  }

  async partitions(work: TaskContext = {}): Promise<Partition[]> {
    const sizes = await this.table.partitionSizes([], work);
    const length = Math.max(sizes.length, await this.partitionCount({ signal: work.signal }));
    return Array.from({ length }, (_, at) => ({ name: `Partition ${at}`, rows: sizes[at] ?? 0, bytes: 0, groups: [] }));
  }

  /** Connect does not report the partition count, so there the empty partitions after the last row are missed. */
  async partitionCount(work: TaskContext = {}): Promise<number> {
    const { table } = this;
    return (await this.ask("plan", { count: true }, work)).partitions ?? (await table.partitionSizes([], work)).length;
  }

  async withSteps(recipe: Recipe, work: TaskContext = {}): Promise<Frame> {
    this.checkRows();
    const calls = sparkSteps(
      { ...recipe, steps: recipe.steps.slice(this.recipe?.steps.length) },
      this.schema.columns.map(({ name }) => name),
    );
    const derived = await this.derive(
      `from pyspark.sql import functions as F\nresult = frame${calls.join("")}`,
      undefined,
      work,
    );
    return Object.assign(derived, { recipe });
  }

  override async write(path: string, options: WriteOptions, work?: TaskContext): Promise<WrittenFile> {
    this.checkRows();
    return super.write(path, options, work);
  }

  protected override async closeParts(): Promise<void> {
    for (const pages of this.views.values()) pages.stop();
  }

  /** Use this for anything that reads rows. It throws for a streaming frame. */
  private get table(): SparkTable {
    this.checkRows();
    return this.whole;
  }

  private checkRows(): void {
    if (this.streaming)
      throw cannotRead(this.label, "it is a streaming DataFrame, which has a schema but no rows to read");
  }

  private pagesOf(view: View): Pages {
    const key = JSON.stringify([view.filters, view.sort]);
    const pages = this.views.get(key) ?? new Pages(this.table, view);
    this.views.delete(key);
    this.views.set(key, pages);
    for (const old of [...this.views.keys()].slice(0, -KEPT_VIEWS)) this.views.delete(old);
    if (pages.total !== undefined) this.counts.set(JSON.stringify(view.filters), pages.total);
    return pages;
  }

  private knownCount(filters: readonly Filter[]): number | undefined {
    const summed = this.whole.knownSizes(filters)?.reduce((sum, rows) => sum + rows, 0);
    return this.counts.get(JSON.stringify(filters)) ?? summed ?? this.views.get(JSON.stringify([filters, []]))?.total;
  }

  private async drawSketchRows(work: TaskContext): Promise<SparkRow[]> {
    const { table } = this;
    const most = Math.min(SKETCH_ROWS, rowsThatFit(table.fields.map(({ type }) => type)));
    const rows = await this.rowCount([], work);
    // Sample slightly under the limit, because any rows over it would all be dropped from the last partition.
    const sample: SparkStep[] = rows > most ? [["sample", false, (0.9 * most) / rows, SAMPLE_SEED]] : [];
    const cells = table.fields.map((_, column) => `${cellSql(table.value(column), SHORT)} AS a${column}`);
    return table.query("draw a sample", [], [...sample, ["selectExpr", ...cells], ["limit", most]], work);
  }
}
