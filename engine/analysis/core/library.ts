import type { Call, Context } from "./context";
import { Model, type Value } from "./value";

/** A function of a library. Returning undefined gives unknown. */
export class Native extends Model {
  constructor(
    readonly name: string,
    private readonly run: (call: Call) => Value | undefined,
  ) {
    super();
  }

  override call(call: Call): Value | undefined {
    return this.run(call);
  }
}

export type Methods<Self> = Readonly<Record<string, (self: Self, call: Call) => Value | undefined>>;

/** Looks users' text up in a table without finding `constructor` and its like. */
export function lookUp<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** The method of that name, bound to `self`. */
export function methodOf<Self>(methods: Methods<Self>, self: Self, name: string): Native | undefined {
  const method = lookUp(methods, name);
  return method && new Native(name, (call) => method(self, call));
}

/** The attributes of a module or object, where a function stands for a `Native`. */
export type Members = Readonly<Record<string, Value | ((call: Call) => Value | undefined)>>;

export function memberOf(members: Members, name: string): Value | undefined {
  const member = lookUp(members, name);
  return typeof member === "function" ? new Native(name, member) : member;
}

/** Passes a call on to a method that another model gave. */
export function forward(method: Value | undefined, call: Call): Value | undefined {
  return method instanceof Model ? method.call?.(call) : undefined;
}

export interface ModuleModel {
  /** What `import *` binds. */
  names(context: Context): Iterable<string>;
  /** Undefined gives the submodule of that name where one is modelled, and unknown otherwise. */
  member(name: string, context: Context): Value | undefined;
}

/** Modules by their dotted names. Two libraries may each give part of one module. */
export type Library = Readonly<Record<string, ModuleModel>>;

/** Each member is made once, so that a class is the same value wherever it is imported. */
export function moduleOf(members: Members): ModuleModel {
  const values = new Map(Object.keys(members).map((name) => [name, memberOf(members, name)]));
  return { names: () => values.keys(), member: (name) => values.get(name) };
}

/** A class with attributes of its own, such as `datetime.now`. */
export class NativeClass extends Native {
  constructor(
    name: string,
    run: (call: Call) => Value | undefined,
    private readonly members: Members,
  ) {
    super(name, run);
  }

  override attribute(name: string): Value | undefined {
    return memberOf(this.members, name);
  }
}
