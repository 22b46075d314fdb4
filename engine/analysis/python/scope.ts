import { MutableCell, tick } from "../core/cell";
import { FrameModel } from "../core/shape";
import { Model, type Value } from "../core/value";
import { join } from "../core/values";

/** A variable that is None on some paths and a frame on others. Every use except a condition gets the frame. */
export class OptionalFrame extends Model {
  constructor(readonly frame: FrameModel) {
    super();
  }
}

export function present(value: Value): Value {
  return value instanceof OptionalFrame ? value.frame : value;
}

export function joinAlternatives(a: Value, b: Value): Value {
  const given = [a, b].filter(({ kind }) => kind !== "none").map(present);
  if (!given.some((value) => value instanceof FrameModel)) return join(a, b);
  const joined = given.reduce((first, second) => join(first, second));
  const optional = given.length === 1 || a instanceof OptionalFrame || b instanceof OptionalFrame;
  return optional && joined instanceof FrameModel ? new OptionalFrame(joined) : joined;
}

/** Reading a name that was never bound raises, so the paths that go on are those that bound it. */
function joinBindings(a: Value | undefined, b: Value | undefined): Value | undefined {
  return a === undefined || b === undefined ? (a ?? b) : joinAlternatives(a, b);
}

/** The variables of a module, function or class, or the attributes of an object. */
export class Scope {
  readonly cells = new Map<string, MutableCell<Value | undefined>>();
  /** Names declared `global` or `nonlocal`, with the scope that holds each. */
  private borrowed: Map<string, Scope> | undefined;
  private readonly born = tick();
  readonly module: Scope;

  constructor(
    readonly kind: "module" | "function" | "class" | "object",
    readonly parent?: Scope,
  ) {
    this.module = parent?.module ?? this;
  }

  own(name: string): Value | undefined {
    return this.cells.get(name)?.content;
  }

  find(name: string): Value | undefined {
    const holder = this.borrowed?.get(name);
    if (holder) return holder.own(name);
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const value = scope === this || scope.kind !== "class" ? scope.own(name) : undefined;
      if (value !== undefined) return value;
    }
    return undefined;
  }

  cell(name: string): MutableCell<Value | undefined> {
    const holder = this.borrowed?.get(name);
    if (holder) return holder.cell(name);
    let cell = this.cells.get(name);
    if (cell === undefined) {
      cell = new MutableCell(undefined, joinBindings, this.born);
      this.cells.set(name, cell);
    }
    return cell;
  }

  borrow(name: string, from: "global" | "nonlocal"): void {
    let holder = from === "global" ? this.module : this.parent;
    while (holder?.parent && holder.own(name) === undefined) holder = holder.parent;
    if (holder === undefined || holder === this) return;
    this.borrowed ??= new Map();
    this.borrowed.set(name, holder);
  }
}
