import type { KnownFile } from "../../../analysis/core/host";
import { keyOf } from "../../../forecast/facts/facts";
import type { Answer, Question } from "../../../forecast/facts/question";
import type { ForecastRunner } from "../../../frames/forecast-runner";
import type { Frame } from "../../../frames/frame";
import type { DialectChoices, FileSchema } from "../../../schema/frame-schema";
import { statOf } from "./sources";

/** Looking at code must not set off a long scan: of a larger source, only the metadata and the first rows are read. */
const MAX_SCANNED_BYTES = 2 ** 30;
const MAX_OPEN_FRAMES = 4;
const MAX_REMEMBERED = 200;

/** One file, read one way, with all that has been learned of it. */
class Entry {
  schema: FileSchema | undefined;
  failed = false;
  private readonly answers = new Map<string, Answer | undefined>();
  private readonly wanted = new Map<string, Question>();
  private opened: { frame: Frame; runner: ForecastRunner } | undefined;

  constructor(
    readonly path: string,
    readonly version: string,
    private readonly dialect: DialectChoices | undefined,
  ) {}

  /** Calls `onMissing` where the answer is yet to be fetched. */
  ask(question: Question, onMissing: () => void): Answer | undefined {
    const key = keyOf(question);
    if (this.answers.has(key) || this.failed) return this.answers.get(key);
    this.wanted.set(key, question);
    onMissing();
    return undefined;
  }

  async fetch(signal: AbortSignal): Promise<void> {
    try {
      const { frame, runner } = await this.open(signal);
      const schema = frame.schema as FileSchema;
      const questions = this.takeWanted();
      const scans = schema.bytes <= MAX_SCANNED_BYTES;
      const answers = await runner.settle(
        (facts) => questions.map((each) => (scans ? facts.get(each) : facts.peek(each))),
        { signal },
      );
      for (const [index, question] of questions.entries()) this.answers.set(keyOf(question), answers[index]);
      this.schema = schema;
    } catch {
      // A file that cannot be read is a frame of unknown shape, which raises nothing.
      this.failed = true;
      this.schema = undefined;
      await this.close();
    }
  }

  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    await opened?.frame.close();
  }

  /** An example is asked for only once it is known that there is one. */
  private takeWanted(): Question[] {
    const questions = [...this.wanted.values()].filter(
      (each) =>
        each.ask !== "first" ||
        !(["count", "exists"] as const).some((ask) => this.wanted.has(keyOf({ ask, of: each.of }))),
    );
    this.wanted.clear();
    return questions;
  }

  private async open(signal: AbortSignal): Promise<{ frame: Frame; runner: ForecastRunner }> {
    if (this.opened === undefined) {
      const [{ openFrame }, { ForecastRunner }] = await Promise.all([
        import("../../../frames/open"),
        import("../../../frames/forecast-runner"),
      ]);
      // Spark and pandas read such rows, so the code's frames have them.
      const frame = await openFrame(this.path, { dialect: this.dialect, emptyRows: "keep" }, { signal });
      this.opened = { frame, runner: new ForecastRunner(frame) };
    }
    return this.opened;
  }
}

/** The data files that code reads. Asking never waits: it gives what is known, and `fetch` gets the rest. */
export class DataFiles {
  private readonly entries = new Map<string, Entry>();
  private readonly waiting = new Set<Entry>();
  private readonly recent = new Set<Entry>();
  private readonly stopping = new AbortController();
  private work: Promise<void> = Promise.resolve();

  get(paths: readonly string[], dialect: DialectChoices | undefined, onMissing: () => void): KnownFile | undefined {
    const entry = this.find(paths, dialect);
    if (entry === undefined || entry.failed) return undefined;
    const wait = (): void => {
      this.waiting.add(entry);
      onMissing();
    };
    if (entry.schema) return { path: entry.path, schema: entry.schema, facts: (question) => entry.ask(question, wait) };
    wait();
    return undefined;
  }

  /** Reads whatever has been asked for and is not known, one file at a time. */
  fetch(): Promise<void> {
    return this.enqueue(async () => {
      for (const entry of [...this.waiting]) {
        this.waiting.delete(entry);
        if (this.stopping.signal.aborted) return;
        this.recent.delete(entry);
        this.recent.add(entry);
        await entry.fetch(this.stopping.signal);
        await this.closeOldest(MAX_OPEN_FRAMES);
      }
    });
  }

  /** Closes the files, and keeps what was learned of them. */
  release(): Promise<void> {
    return this.enqueue(() => this.closeOldest(0));
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.release();
  }

  /** Forgets a source, as when a file within its folder has changed. */
  forget(changed: (path: string) => boolean): void {
    for (const [key, { path }] of this.entries) if (changed(path)) this.entries.delete(key);
  }

  private enqueue(task: () => Promise<void>): Promise<void> {
    this.work = this.work.then(task, task);
    return this.work;
  }

  private async closeOldest(keep: number): Promise<void> {
    for (const entry of [...this.recent].slice(0, Math.max(0, this.recent.size - keep))) {
      this.recent.delete(entry);
      await entry.close();
    }
  }

  private find(paths: readonly string[], dialect: DialectChoices | undefined): Entry | undefined {
    for (const path of paths) {
      const stats = statOf(path);
      if (stats === undefined) continue;
      // JSON is read whole as it is opened, and a pipe or a device may never end.
      if (!(stats.isFile() || stats.isDirectory()) || (/\.(nd)?jsonl?$/i.test(path) && stats.size > MAX_SCANNED_BYTES))
        return undefined;
      const [key, version] = [JSON.stringify([path, dialect]), `${stats.mtimeMs} ${stats.size}`];
      const old = this.entries.get(key);
      const entry = old?.version === version ? old : new Entry(path, version, dialect);
      this.entries.delete(key);
      this.entries.set(key, entry);
      if (this.entries.size > MAX_REMEMBERED) this.entries.delete(this.entries.keys().next().value as string);
      return entry;
    }
    return undefined;
  }
}
