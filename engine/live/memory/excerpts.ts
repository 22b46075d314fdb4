import { InputError } from "../../errors";
import type { Selection } from "../../forecast/facts/question";
import type { Filter, Frame } from "../../frames/frame";
import type { FileFrame } from "../../query/file-frame";
import { removeQuietly } from "../../storage/scratch";
import type { TaskContext } from "../../task-context";
import { SharedTask } from "../../tasks";
import type { PythonFrame } from "../python-frame";
import type { MemoryColumn } from "./columns";
import { forArrow, forProbe } from "./selections";

/** A column by position, or a boolean column that marks the rows of a selection. */
type Part = number | Selection;

const KEPT = 3;

/** Some columns of an in-memory frame, copied to a temporary file and opened as a frame. */
export class Excerpt {
  constructor(
    readonly frame: FileFrame,
    readonly path: string,
    private readonly keys: readonly string[],
  ) {}

  placeOf(part: Part): number {
    return this.keys.indexOf(JSON.stringify(part));
  }
}

interface Kept {
  keys: string[];
  made: SharedTask<Excerpt>;
  users: number;
}

/**
 * Sorts, filters and summaries of a frame in memory run on a temporary copy of just the columns that they need, so
 * that they behave exactly as they do on a file.
 */
export class Excerpts {
  private kept: Kept[] = [];

  constructor(
    private readonly owner: PythonFrame & Frame,
    private readonly columns: () => readonly MemoryColumn[],
  ) {}

  /** Runs a function on an excerpt with all rows of these columns, and the filters translated to it. */
  async with<Result>(
    columns: readonly number[],
    filters: readonly Filter[],
    work: TaskContext,
    use: (excerpt: Excerpt, filters: Filter[]) => Promise<Result>,
  ): Promise<Result> {
    const own = filters.map((filter) => this.normalized(filter));
    const needed = [...columns, ...own.flatMap((filter) => this.partsOf(filter))];
    const parts = new Map((needed.length > 0 ? needed : [0]).map((part) => [JSON.stringify(part), part]));
    const keys = [...parts.keys()];
    const entry = this.kept.find((each) => keys.every((key) => each.keys.includes(key))) ?? {
      keys,
      made: new SharedTask((inner) => this.make([...parts.values()], null, inner)),
      users: 0,
    };
    this.kept = [entry, ...this.kept.filter((each) => each !== entry)];
    entry.users++;
    try {
      const excerpt = await entry.made.get({ signal: work.signal });
      const translated = own.map((filter) => this.translated(filter, excerpt));
      return await this.asOwner(excerpt, () => use(excerpt, translated));
    } finally {
      entry.users--;
      await this.dropAll(this.kept.slice(KEPT).filter(({ users }) => users === 0));
    }
  }

  /** The same for a few rows of Arrow-backed columns. */
  async withRows<Result>(
    columns: number[],
    rows: number[],
    work: TaskContext,
    use: (frame: Frame) => Promise<Result>,
  ): Promise<Result> {
    const excerpt = await this.make(columns, rows, work);
    try {
      return await this.asOwner(excerpt, () => use(excerpt.frame));
    } finally {
      await this.discard(excerpt);
    }
  }

  close(): Promise<void> {
    return this.dropAll(this.kept);
  }

  private async dropAll(entries: readonly Kept[]): Promise<void> {
    this.kept = this.kept.filter((each) => !entries.includes(each));
    for (const { made } of entries) {
      made.stop();
      if (made.value) await this.discard(made.value);
    }
  }

  private async discard({ frame, path }: Excerpt): Promise<void> {
    await frame.close();
    removeQuietly(path);
  }

  private async make(parts: readonly Part[], rows: number[] | null, work: TaskContext): Promise<Excerpt> {
    const { owner } = this;
    const { openFrame } = await import("../../frames/open");
    const names = parts.map((part, place) =>
      typeof part === "number" ? (this.columns()[part]?.name ?? "") : `\0${place}`,
    );
    const columns = parts.map((part) => (typeof part === "number" ? part : forProbe(part, owner.schema)));
    // With no extension, the format is detected from the content: Arrow, or JSON if pyarrow is not installed.
    const path = owner.scratch.newPath().replace(/\.\w+$/, "");
    await owner.receive(path, (to) => owner.ask("excerpt", { ...to, columns, names, rows }, work), work);
    const keys = parts.map((part) => JSON.stringify(part));
    return new Excerpt(await openFrame(path, {}, work), path, keys);
  }

  /** An error must name the user's frame, not our file. */
  private async asOwner<Result>({ path }: Excerpt, run: () => Promise<Result>): Promise<Result> {
    try {
      return await run();
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message.replace(path, () => this.owner.label)) : error;
    }
  }

  /** In an excerpt pandas' NaN is null, so only the probe can tell it from the other missing values. */
  private normalized(filter: Filter): Filter {
    if (filter.kind !== "compare" || filter.value !== "NaN" || !this.columns()[filter.column]?.floats) return filter;
    const nan = { is: "missingAs", marker: "NaN" } as const;
    const where = filter.comparison === "=" ? nan : filter.comparison === "!=" && ({ is: "not", test: nan } as const);
    return where ? { kind: "selection", selection: { column: filter.column, steps: [], where } } : filter;
  }

  private partsOf(filter: Filter): Part[] {
    const columns = this.columns();
    if (filter.kind === "compare") return [filter.column];
    if (filter.kind === "selection")
      return [columns[filter.selection.column]?.arrow ? filter.selection.column : filter.selection];
    if (filter.kind !== "sql") return [];
    const text = filter.condition.toLowerCase().replace(/(["`])\1/g, "$1");
    const named = columns.flatMap(({ name }, place) => (text.includes(name.trim().toLowerCase()) ? [place] : []));
    // A condition that names no known column probably has a typo, and the error should suggest the right name.
    return named.length > 0 ? named : columns.map((_, place) => place);
  }

  private translated(filter: Filter, excerpt: Excerpt): Filter {
    if (filter.kind === "compare") return { ...filter, column: excerpt.placeOf(filter.column) };
    if (filter.kind !== "selection") return filter;
    const { selection } = filter;
    if (this.columns()[selection.column]?.arrow) {
      return { kind: "selection", selection: forArrow(selection, excerpt.placeOf(selection.column)) };
    }
    return { kind: "compare", column: excerpt.placeOf(selection), comparison: "=", value: "true" };
  }
}
