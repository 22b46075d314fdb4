import { setTimeout as sleep } from "node:timers/promises";
import type { KnownFile } from "../../../analysis/core/host";
import { keyOf } from "../../../forecast/facts/facts";
import type { Answer, Question } from "../../../forecast/facts/question";
import type { ForecastRunner } from "../../../frames/forecast-runner";
import type { Frame } from "../../../frames/frame";
import type { SharedDatabase } from "../../../query/shared-database";
import type { DialectChoices, FileSchema } from "../../../schema/frame-schema";
import { statOf } from "./sources";

/** Looking at code must not set off a long scan: of a larger source, only the metadata and the first rows are read. */
const MAX_SCANNED_BYTES = 2 ** 30;
const MAX_OPEN_FRAMES = 4;
/** Files are forgotten only between analyses. One that lost a file before its next round would never finish. */
const MAX_REMEMBERED = 2000;
/** The first rows of a file this small stay in memory after it is closed. They often answer all later questions. */
const MAX_KEPT_BYTES = 2 ** 16;
/** A file that takes longer than this goes on beside the others. */
const SLOW_MILLISECONDS = 250;

type Open = (path: string, dialect: DialectChoices | undefined) => Promise<Frame>;

/** One file, read one way, with all that has been learned of it. */
export class Entry {
  schema: FileSchema | undefined;
  failed = false;
  private readonly answers = new Map<string, Answer | undefined>();
  private readonly wanted = new Map<string, Question>();
  private opened: { frame: Frame; runner: ForecastRunner } | undefined;
  private kept: ForecastRunner | undefined;
  /** Its latest read, while that is waiting or running. */
  reading: Promise<void> | undefined;

  constructor(
    readonly path: string,
    readonly version: string,
    /** Whether it is a file so small that several can be read at once. */
    readonly small: boolean,
    private readonly dialect: DialectChoices | undefined,
  ) {}

  /** Calls `onMissing` where the answer is yet to be fetched. */
  ask(question: Question, onMissing: () => void): Answer | undefined {
    const key = keyOf(question);
    if (this.answers.has(key) || this.failed) return this.answers.get(key);
    const known = this.kept?.peek(question);
    if (known?.exact) {
      this.answers.set(key, known);
      return known;
    }
    this.wanted.set(key, question);
    onMissing();
    return undefined;
  }

  async fetch(open: Open, signal: AbortSignal): Promise<void> {
    if (this.failed || (this.schema && this.wanted.size === 0)) return;
    try {
      const { frame, runner } = await this.open(open);
      const schema = frame.schema as FileSchema;
      const questions = this.takeWanted();
      // The first rows cannot answer this, and to ask it later would open the file again.
      if (schema.bytes <= MAX_KEPT_BYTES && !this.kept) questions.push({ ask: "longRows" });
      const scans = schema.bytes <= MAX_SCANNED_BYTES;
      const answers = await runner.settle(
        (facts) => questions.map((each) => (scans ? facts.get(each) : facts.peek(each))),
        { signal },
      );
      for (const [index, question] of questions.entries()) this.answers.set(keyOf(question), answers[index]);
      this.schema = schema;
      if (schema.bytes <= MAX_KEPT_BYTES) this.kept = runner;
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

  private async open(open: Open): Promise<{ frame: Frame; runner: ForecastRunner }> {
    if (this.opened === undefined) {
      const { ForecastRunner } = await import("../../../frames/forecast-runner");
      const frame = await open(this.path, this.dialect);
      this.opened = { frame, runner: new ForecastRunner(frame) };
    }
    return this.opened;
  }
}

/** The data files that code reads. Asking never waits: it gives what is known, and `fetch` gets the rest. */
export class DataFiles {
  private readonly entries = new Map<string, Entry>();
  private readonly recent = new Set<Entry>();
  private readonly reading = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  private shared: SharedDatabase | undefined;

  /** Adds the file to `missing` where something that is asked of it has not been read. */
  get(paths: readonly string[], dialect: DialectChoices | undefined, missing: Set<Entry>): KnownFile | undefined {
    const entry = this.find(paths, dialect);
    if (entry === undefined || entry.failed) return undefined;
    const wait = (): void => void missing.add(entry);
    if (entry.schema) return { path: entry.path, schema: entry.schema, facts: (question) => entry.ask(question, wait) };
    wait();
    return undefined;
  }

  /** Reads what one analysis is missing. It does not wait for the files of any other. */
  async fetch(missing: ReadonlySet<Entry>): Promise<void> {
    const running = new Set<Promise<unknown>>();
    for (const entry of [...missing]) {
      if (this.stopping.signal.aborted) break;
      const read: Promise<unknown> = this.read(entry).finally(() => running.delete(read));
      running.add(read);
      if (!entry.small) await Promise.race([read, sleep(SLOW_MILLISECONDS, undefined, { ref: false })]);
      if (running.size >= MAX_OPEN_FRAMES) await Promise.race(running);
    }
    await Promise.all(running);
  }

  /** Closes the files, and keeps what was learned of the latest ones. */
  async release(): Promise<void> {
    while (this.reading.size > 0) await Promise.all(this.reading);
    const { shared } = this;
    this.shared = undefined;
    for (const key of [...this.entries.keys()].slice(0, -MAX_REMEMBERED)) this.entries.delete(key);
    await this.closeOldest(0);
    await shared?.close();
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.release();
  }

  /** Forgets a source, as when a file within its folder has changed. */
  forget(changed: (path: string) => boolean): void {
    for (const [key, { path }] of this.entries) if (changed(path)) this.entries.delete(key);
  }

  private read(entry: Entry): Promise<void> {
    const read: Promise<void> = (entry.reading ?? Promise.resolve())
      .then(async () => {
        this.recent.delete(entry);
        await entry.fetch((path, dialect) => this.open(path, dialect), this.stopping.signal);
        this.recent.add(entry);
        await this.closeOldest(MAX_OPEN_FRAMES);
      })
      .finally(() => {
        this.reading.delete(read);
        if (entry.reading === read) entry.reading = undefined;
      });
    entry.reading = read;
    this.reading.add(read);
    return read;
  }

  private async open(path: string, dialect: DialectChoices | undefined): Promise<Frame> {
    const [{ openFrame }, { SharedDatabase }] = await Promise.all([
      import("../../../frames/open"),
      import("../../../query/shared-database"),
    ]);
    const { signal } = this.stopping;
    signal.throwIfAborted();
    this.shared ??= new SharedDatabase();
    // Spark and pandas read such rows, so the code's frames have them.
    return openFrame(path, { dialect, emptyRows: "keep" }, { signal }, undefined, this.shared);
  }

  /** A file that is being read is not among the recent ones. */
  private async closeOldest(keep: number): Promise<void> {
    const oldest = [...this.recent].slice(0, Math.max(0, this.recent.size - keep));
    for (const entry of oldest) this.recent.delete(entry);
    await Promise.all(oldest.map((entry) => entry.close()));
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
      const entry =
        old?.version === version
          ? old
          : new Entry(path, version, stats.isFile() && stats.size <= MAX_KEPT_BYTES, dialect);
      this.entries.delete(key);
      this.entries.set(key, entry);
      return entry;
    }
    return undefined;
  }
}
