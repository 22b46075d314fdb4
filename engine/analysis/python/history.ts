import { type MutableCell, tick } from "../core/cell";

type AnyCell = MutableCell<unknown>;

interface Write {
  cell: AnyCell;
  old: unknown;
}

/** The state in which one path reached the place where paths meet. */
interface End {
  contents: Map<AnyCell, unknown>;
  time: number;
}

/** Every write of a run, so that undoing or joining a branch costs only as much as it changed. */
export class History {
  private readonly writes: Write[] = [];

  write<Content>(cell: MutableCell<Content>, content: Content): void {
    if (cell.content === content) return;
    this.writes.push({ cell: cell as AnyCell, old: cell.content });
    cell.content = content;
  }

  fork(): Fork {
    return new Fork(this, this.writes);
  }
}

/** A point from which several paths lead to one place. */
export class Fork {
  private readonly ends: End[] = [];
  private readonly mark: number;
  private readonly time = tick();

  constructor(
    private readonly history: History,
    private readonly writes: Write[],
  ) {
    this.mark = writes.length;
  }

  get arrivals(): number {
    return this.ends.length;
  }

  /** The path that is being run has reached the meeting place. */
  arrive(): void {
    const contents = new Map<AnyCell, unknown>();
    for (let index = this.mark; index < this.writes.length; index++) {
      const { cell } = this.writes[index] as Write;
      contents.set(cell, cell.content);
    }
    this.ends.push({ contents, time: tick() });
  }

  /** Goes back to the fork. What the path made for itself is left as it is, since no other path can reach it. */
  rewind(): void {
    while (this.writes.length > this.mark) {
      const { cell, old } = this.writes.pop() as Write;
      if (cell.born < this.time) cell.content = old;
    }
  }

  /** Joins the paths that arrived, and the current one if it is `alive`. Says whether there was any. */
  meet(alive: boolean): boolean {
    if (this.ends.length === 0) return alive;
    if (alive) this.arrive();
    const originals = new Map<AnyCell, unknown>();
    for (const { contents } of this.ends) for (const cell of contents.keys()) originals.set(cell, cell.content);
    for (let index = this.writes.length - 1; index >= this.mark; index--) {
      const { cell, old } = this.writes[index] as Write;
      originals.set(cell, old);
    }
    for (const [cell, original] of originals) {
      const contents = this.ends
        .filter(({ time }) => cell.born < time)
        .map((end) => (end.contents.has(cell) ? end.contents.get(cell) : original));
      if (contents.length === 0) continue;
      const joined = contents.reduce((a, b) => (a === b ? a : cell.join(a, b)));
      this.history.write(cell, joined);
    }
    return true;
  }
}
