import { signal } from "@preact/signals";
import type { Sketch } from "../../engine/protocol";
import type { Ask } from "./host";

/** The headers' histograms, fetched for the columns in sight, one request at a time. */
export class Sketches {
  readonly version = signal(0);
  /** Null if the engine could not make one; the header then goes without. */
  private readonly known = new Map<number, Sketch | null>();
  private readonly life = new AbortController();
  private wanted: readonly number[] = [];
  private busy = true;

  constructor(private readonly ask: Ask) {}

  of(column: number): Sketch | undefined {
    return this.known.get(column) ?? undefined;
  }

  start(): void {
    this.busy = false;
    void this.fetch();
  }

  want(columns: readonly number[]): void {
    this.wanted = columns;
    void this.fetch();
  }

  dispose(): void {
    this.life.abort();
  }

  private async fetch(): Promise<void> {
    const columns = this.wanted.filter((column) => !this.known.has(column));
    if (this.busy || columns.length === 0 || this.life.signal.aborted) return;
    this.busy = true;
    const sketches = await this.ask("sketches", { columns }, { signal: this.life.signal }).catch(() => []);
    for (const [index, column] of columns.entries()) this.known.set(column, sketches[index] ?? null);
    this.version.value++;
    this.start();
  }
}
