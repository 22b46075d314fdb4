import type { FilterExpression } from "../../forecast/code/condition/expression";
import { type AboutValues, type Answer, NO_VALUES, type Question } from "../../forecast/facts/question";
import type {
  ColumnSummary,
  Filter,
  GridColumn,
  Partition,
  Sketch,
  View,
  Window,
  WindowRequest,
} from "../../frames/frame";
import { FIRST_ROWS, type FirstRows, type LiveFrame } from "../../frames/live-frame";
import type { ArrowSchema, PandasSchema } from "../../schema/frame-schema";
import type { TaskContext } from "../../task-context";
import { SharedTask } from "../../tasks";
import { gridKind, TEXT } from "../../values/shape";
import { arrowSchemaOf, pandasFieldsOf, pandasSchemaOf } from "../layout";
import type { ArrowLayout, PandasLayout } from "../probe/requests";
import { checkWindow, type FrameHandle, PythonFrame, WHOLE } from "../python-frame";
import { SKETCH_CELL_LENGTH, SKETCH_ROWS, sketchOf } from "../sketch";
import { type ColumnCells, formattedCells } from "./cells";
import { columnsOf, type MemoryColumn } from "./columns";
import { Excerpts } from "./excerpts";
import { forArrow, forProbe } from "./selections";

type CellForm = Pick<WindowRequest, "maxCellLength" | "asStored">;

const LONGEST_FIRST_CELL = 10_000;
const ROW_NUMBERS_AT_ONCE = 2 ** 18;
const GOLDEN_RATIO = 0.618_033_988_75;

function span(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, step) => from + step);
}

/** A pandas frame or series, or an Arrow table, in the Python that holds it. */
export class MemoryFrame extends PythonFrame implements LiveFrame {
  readonly schema: PandasSchema | ArrowSchema;
  readonly columns: readonly GridColumn[];
  readonly streaming = false;
  private readonly rows: number;
  private memoryColumns: MemoryColumn[];
  private readonly excerpts = new Excerpts(this, () => this.memoryColumns);
  private readonly examined = new SharedTask((work) => this.lookAtObjects(work));

  constructor(
    handle: FrameHandle,
    private readonly layout: PandasLayout | ArrowLayout,
  ) {
    super(handle);
    this.schema = layout.origin === "pandas" ? pandasSchemaOf(layout) : arrowSchemaOf(layout, handle.variable);
    this.rows = layout.origin === "pandas" ? layout.rows : layout.chunks.reduce((sum, rows) => sum + rows, 0);
    this.memoryColumns = columnsOf(this.schema, layout.origin === "pandas" ? layout.levels : []);
    this.columns = this.memoryColumns.map(({ name, shape, index }) => ({
      name,
      kind: gridKind(shape),
      ...(index && { index }),
    }));
  }

  async examine(work: TaskContext = {}): Promise<void> {
    await this.examined.get(work);
  }

  async firstRows(work: TaskContext): Promise<FirstRows | undefined> {
    if (this.schema.origin === "pandas") return undefined;
    const request = { view: WHOLE, offset: 0, limit: FIRST_ROWS, columns: span(0, this.memoryColumns.length) };
    const { rows } = await this.window({ ...request, maxCellLength: LONGEST_FIRST_CELL, asStored: true }, work);
    return { rows, complete: rows.length === this.rows };
  }

  async window(
    { view, offset, limit, columns, maxCellLength, asStored }: WindowRequest,
    work: TaskContext = {},
  ): Promise<Window> {
    checkWindow(offset, limit);
    const rowNumbers = await this.rowsInView(view, offset, limit, work);
    const found = await this.cellsAt(rowNumbers, columns, { maxCellLength, asStored }, work);
    const missing = rowNumbers.map((_, row) => found.map(({ markers }) => markers?.[row] ?? null));
    const floats = columns.map((column) => this.memoryColumns[column]?.floats);
    const rows = missing.map((markers, row) =>
      found.map(({ cells }, place) => (floats[place] && markers[place] === "NaN" ? "NaN" : (cells[row] ?? null))),
    );
    return { rowNumbers, rows, ...(this.schema.origin === "pandas" && { missing }) };
  }

  async rowCount(filters: readonly Filter[], work: TaskContext = {}): Promise<number> {
    if (filters.length === 0 || this.rows === 0) return this.rows;
    return this.excerpts.with([], filters, work, ({ frame }, own) => frame.rowCount(own, work));
  }

  known(question: Question): Answer | undefined {
    return question.ask === "rows" ? { value: this.rows, exact: true } : undefined;
  }

  async answer(questions: readonly Question[], filters: readonly Filter[], work: TaskContext = {}): Promise<Answer[]> {
    await this.examine({ signal: work.signal });
    const rows = await this.rowCount(filters, { signal: work.signal });
    const about = rows === 0 ? [] : questions.filter((question) => "of" in question);
    const isArrow = (question: AboutValues): boolean => this.memoryColumns[question.of.column]?.arrow === true;
    const [inArrow, inPython] = [about.filter(isArrow), about.filter((question) => !isArrow(question))];
    const found = [
      ...(await this.askPython(inPython, filters, work)),
      ...(await this.askExcerpt(inArrow, filters, work)),
    ];
    const answers = new Map<Question, Answer | undefined>(
      [...inPython, ...inArrow].map((each, at) => [each, found[at]]),
    );
    return questions.map(
      (question) =>
        answers.get(question) ?? { value: question.ask === "rows" ? rows : NO_VALUES[question.ask], exact: true },
    );
  }

  parseCondition(condition: string, work: TaskContext = {}): Promise<FilterExpression> {
    return this.excerpts.with([], [{ kind: "sql", condition }], work, async (excerpt) => {
      const inFrame = (node: FilterExpression): FilterExpression => {
        if (node.kind === "column")
          return {
            ...node,
            column: this.memoryColumns.findIndex((_, column) => excerpt.placeOf(column) === node.column),
          };
        if (node.kind === "cast") return { ...node, value: inFrame(node.value) };
        return node.kind === "call" ? { ...node, args: node.args.map(inFrame) } : node;
      };
      return inFrame(await excerpt.frame.parseCondition(condition, work));
    });
  }

  async sketches(columns: readonly number[], work: TaskContext = {}): Promise<Sketch[]> {
    await this.examine({ signal: work.signal });
    // Take one row from each interval, at a varying offset, so that periodic data does not bias the sample.
    const stride = Math.max(1, this.rows / SKETCH_ROWS);
    const rows = span(0, Math.min(this.rows, SKETCH_ROWS)).map((at) =>
      Math.floor((at + ((at * GOLDEN_RATIO) % 1)) * stride),
    );
    const found = await this.cellsAt(rows, columns, { maxCellLength: SKETCH_CELL_LENGTH }, work);
    return columns.map((column, place) =>
      sketchOf(found[place]?.cells ?? [], this.memoryColumns[column]?.shape ?? TEXT, stride === 1),
    );
  }

  async summary(
    column: number,
    filters: readonly Filter[],
    work: TaskContext = {},
    exact = false,
  ): Promise<ColumnSummary> {
    if (this.rows === 0) return { rows: 0, nulls: 0, figures: [], bins: [] };
    return this.excerpts.with([column], filters, work, (excerpt, own) =>
      excerpt.frame.summary(excerpt.placeOf(column), own, work, exact),
    );
  }

  async partitions(): Promise<Partition[]> {
    const { layout } = this;
    const groups = layout.origin === "arrow" ? layout.chunks.map((rows) => ({ rows, bytes: 0 })) : [];
    return [{ name: this.label, rows: this.rows, bytes: 0, groups }];
  }

  async partitionCount(): Promise<number> {
    return this.layout.origin === "arrow" ? Math.max(1, this.layout.chunks.length) : 1;
  }

  protected override async closeParts(): Promise<void> {
    await this.excerpts.close();
  }

  private async lookAtObjects(work: TaskContext): Promise<true> {
    const { layout, schema } = this;
    if (layout.origin !== "pandas" || schema.origin !== "pandas" || layout.examined) return true;
    schema.columns = pandasFieldsOf(await this.ask("examine", {}, work));
    this.memoryColumns = columnsOf(schema, layout.levels);
    return true;
  }

  private async rowsInView(
    { filters, sort }: View,
    offset: number,
    limit: number,
    work: TaskContext,
  ): Promise<number[]> {
    if (filters.length + sort.length === 0 || this.rows === 0) return span(offset, Math.min(this.rows, offset + limit));
    const keys = sort.map(({ column }) => column);
    return this.excerpts.with(keys, filters, work, async (excerpt, own) => {
      const view = { filters: own, sort: sort.map((key) => ({ ...key, column: excerpt.placeOf(key.column) })) };
      return (await excerpt.frame.window({ view, offset, limit, columns: [] }, work)).rowNumbers;
    });
  }

  private async cellsAt(
    rows: number[],
    columns: readonly number[],
    form: CellForm,
    work: TaskContext,
  ): Promise<ColumnCells[]> {
    if (rows.length === 0) return [];
    const wanted = [...new Set(columns)];
    const arrow = wanted.filter((column) => this.memoryColumns[column]?.arrow === true);
    const nonArrow = wanted.filter((column) => this.memoryColumns[column]?.arrow === false);
    const found = [
      ...(await formattedCells(this, rows, nonArrow, form.maxCellLength, work)),
      ...(await this.arrowCells(rows, arrow, form, work)),
    ];
    const byColumn = new Map([...nonArrow, ...arrow].map((column, place) => [column, found[place]]));
    return columns.map((column) => byColumn.get(column) ?? { cells: [], markers: null });
  }

  private async arrowCells(
    rows: number[],
    columns: number[],
    form: CellForm,
    work: TaskContext,
  ): Promise<ColumnCells[]> {
    if (columns.length === 0) return [];
    const request = { view: WHOLE, offset: 0, limit: rows.length, columns: span(0, columns.length), ...form };
    const window = await this.excerpts.withRows(columns, rows, work, (frame) => frame.window(request, work));
    return columns.map((_, place) => {
      const cells = window.rows.map((row) => row[place] ?? null);
      return { cells, markers: cells.map((cell) => (cell === null ? "NA" : null)) };
    });
  }

  private async askPython(questions: AboutValues[], filters: readonly Filter[], work: TaskContext): Promise<Answer[]> {
    if (questions.length === 0) return [];
    const kept = filters.length === 0 ? null : await this.passing(filters, { signal: work.signal });
    const named = questions.map((question) => ({ ...question, of: forProbe(question.of, this.schema) }));
    return this.ask("answer", { questions: named, kept }, work);
  }

  private async askExcerpt(questions: AboutValues[], filters: readonly Filter[], work: TaskContext): Promise<Answer[]> {
    if (questions.length === 0) return [];
    const columns = questions.map(({ of }) => of.column);
    return this.excerpts.with(columns, filters, work, (excerpt, own) => {
      const placed = questions.map((each) => ({ ...each, of: forArrow(each.of, excerpt.placeOf(each.of.column)) }));
      return excerpt.frame.answer(placed, own, work);
    });
  }

  /** A bit for each row, set where it passes the filters, in base64. */
  private async passing(filters: readonly Filter[], work: TaskContext): Promise<string> {
    const bits = Buffer.alloc(Math.ceil(this.rows / 8));
    for (let offset = 0; ; offset += ROW_NUMBERS_AT_ONCE) {
      const rows = await this.rowsInView({ filters: [...filters], sort: [] }, offset, ROW_NUMBERS_AT_ONCE, work);
      for (const row of rows) bits[row >> 3] = (bits[row >> 3] ?? 0) | (1 << (row & 7));
      if (rows.length < ROW_NUMBERS_AT_ONCE) return bits.toString("base64");
    }
  }
}
