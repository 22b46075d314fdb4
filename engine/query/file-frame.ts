import { InputError } from "../errors";
import type { FilterExpression } from "../forecast/code/condition/expression";
import type { Recipe } from "../forecast/code/recipe";
import type { Answer, Question } from "../forecast/facts/question";
import type {
  ColumnSummary,
  Filter,
  Frame,
  GridColumn,
  Notice,
  Partition,
  Sketch,
  Window,
  WindowRequest,
} from "../frames/frame";
import type { FileSchema } from "../schema/frame-schema";
import type { TaskContext } from "../task-context";
import { TEXT } from "../values/shape";
import { compileFilters, conditionTree, type FilterContext } from "./filters";
import { TextTypeInference } from "./inference";
import { MetadataFacts } from "./metadata-facts";
import { QuestionScan } from "./question-scan";
import { cellOf, readRows } from "./rows";
import { sketchColumns } from "./sketch";
import { summarize } from "./summary";
import type { Table } from "./table";
import { Views } from "./views";

const KEPT_COUNTS = 64;

const frames = new Set<Frame>();

/** Stops all work and removes every temporary file. Await it before the process exits. */
export async function closeAllFrames(): Promise<void> {
  await Promise.all([...frames].map((frame) => frame.close()));
}

/** A file or folder of any format, queried through DuckDB. */
export class FileFrame implements Frame {
  readonly schema: FileSchema;
  readonly columns: readonly GridColumn[];
  private readonly context: FilterContext;
  private readonly views: Views;
  private readonly counts = new Map<string, number>();
  private readonly running = new Map<AbortController, Promise<unknown>>();
  private onClose: (() => Promise<void> | void) | undefined;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly table: Table,
    readonly recipe?: Recipe,
  ) {
    frames.add(this);
    this.schema = table.source.schema;
    this.columns = table.source.columns.map(({ name, kind }, column) => {
      const decoded = table.decoded(column);
      return decoded ? { name, kind: decoded.kind ?? kind, decoded: true } : { name, kind };
    });
    this.context = { table, inference: new TextTypeInference(table), known: new MetadataFacts(table) };
    this.views = new Views(this.context);
  }

  notices(): Notice[] {
    return [...this.table.source.notices()];
  }

  window(
    { view, offset, limit, columns, maxCellLength, asStored }: WindowRequest,
    work?: TaskContext,
  ): Promise<Window> {
    return this.run(work, async (inner) => {
      if (![offset, limit].every((count) => Number.isSafeInteger(count) && count >= 0)) {
        throw new InputError("The offset and the limit must be whole numbers, 0 or more.");
      }
      const shapes = columns.map((column) => (asStored ? this.table.value(column) : this.table.shown(column)).shape);
      const rows = await this.views.read(view, { columns, maxCellLength, asStored }, offset, offset + limit, inner);
      const rowNumbers = rows.map(([place]) => Number(place));
      const extra = this.table.source.extraCells?.();
      const surplus =
        extra === undefined
          ? []
          : await readRows(this.table, { columns: [extra], maxCellLength }, rowNumbers, { signal: inner.signal });
      const extraCells = surplus.map(([, cells = null]) => cellOf(cells, TEXT, maxCellLength));
      return {
        rowNumbers,
        ...(extraCells.some((cells) => cells !== null) && { extraCells }),
        rows: rows.map((row) => shapes.map((shape, index) => cellOf(row[index + 1] ?? null, shape, maxCellLength))),
      };
    });
  }

  rowCount(filters: readonly Filter[], work?: TaskContext): Promise<number> {
    return this.run(work, async (inner) => {
      if (filters.length === 0) return this.table.rows(inner);
      const key = JSON.stringify(filters);
      const kept = this.counts.get(key);
      if (kept !== undefined) return kept;
      const filter = await compileFilters(filters, this.context, inner);
      const rows = await this.table.scan(
        { columns: [], filter, priority: "view" },
        inner,
        (relation) => `SELECT count(*) FROM ${relation}`,
      );
      const count = Number(rows[0]?.[0]);
      if (this.counts.size >= KEPT_COUNTS) this.counts.clear();
      this.counts.set(key, count);
      return count;
    });
  }

  known(question: Question): Answer | undefined {
    return this.context.known.answer(question);
  }

  answer(questions: readonly Question[], filters: readonly Filter[], work?: TaskContext): Promise<Answer[]> {
    return this.run(work, async (inner) => {
      const filter = await compileFilters(filters, this.context, inner);
      return new QuestionScan(this.table, this.context.known, filter).answer(questions, inner);
    });
  }

  parseCondition(condition: string, work?: TaskContext): Promise<FilterExpression> {
    return this.run(work, (inner) => conditionTree(condition, this.context, inner));
  }

  sketches(columns: readonly number[], work?: TaskContext): Promise<Sketch[]> {
    return this.run(work, (inner) => sketchColumns(this.table, this.context.known, columns, inner));
  }

  summary(column: number, filters: readonly Filter[], work?: TaskContext, exact = false): Promise<ColumnSummary> {
    return this.run(work, async (inner) => {
      const filter = await compileFilters(filters, this.context, inner);
      return summarize(this.table, column, await this.context.inference.typed(column, inner), filter, inner, exact);
    });
  }

  partitions(work?: TaskContext): Promise<Partition[]> {
    return this.run(work, (inner) => this.table.source.partitions(inner));
  }

  /** Lends the table to longer work, such as an export, which ends if the frame is closed. */
  use<T>(work: TaskContext, task: (context: FilterContext, work: TaskContext) => Promise<T>): Promise<T> {
    return this.run(work, (inner) => task(this.context, inner), true);
  }

  /** Releases what the frame's rows rest on, once it no longer needs them. */
  afterClose(release: () => Promise<void> | void): void {
    this.onClose = release;
  }

  close(): Promise<void> {
    this.closed ??= (async () => {
      for (const controller of this.running.keys()) controller.abort();
      await Promise.allSettled(this.running.values());
      this.views.close();
      this.table.source.close?.();
      await this.table.close();
      await this.onClose?.();
      frames.delete(this);
    })();
    return this.closed;
  }

  /** Ties a request to the frame's life, and keeps its progress from ever going back. */
  private async run<T>(
    { signal, onProgress }: TaskContext = {},
    task: (work: TaskContext) => Promise<T>,
    lasting = false,
  ): Promise<T> {
    signal?.throwIfAborted();
    const controller = new AbortController();
    if (this.closed) controller.abort();
    controller.signal.throwIfAborted();
    const forward = (): void => controller.abort(signal?.reason);
    signal?.addEventListener("abort", forward);
    let reported = 0;
    const report = (done: number): void => {
      if (done < reported + 0.002 || controller.signal.aborted) return;
      reported = done;
      onProgress?.(done);
    };
    const result = task({ signal: controller.signal, onProgress: onProgress && report });
    this.running.set(controller, result);
    try {
      return await result;
    } finally {
      this.running.delete(controller);
      signal?.removeEventListener("abort", forward);
      // A cancelled request gives no answer, but work that has left something behind must say so.
      if (!lasting) controller.signal.throwIfAborted();
    }
  }
}
