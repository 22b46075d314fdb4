import { Call, type Context } from "../core/context";
import { Native } from "../core/library";
import { type Site, textAt } from "../core/site";
import { type Items, Model, type Value } from "../core/value";
import { dict, NONE, str, UNKNOWN } from "../core/values";
import type { ClassNode } from "../syntax/tree";
import { callUnknown, invoke } from "./calls";
import { evaluate } from "./evaluate";
import { executeBlock } from "./execute";
import { BoundCallable, Closure } from "./functions";
import type { Run } from "./run";
import { Scope } from "./scope";

/** Bases that add no attributes of their own. */
const PLAIN_BASE = /^(?:\w+\.)?(?:object|ABC|Protocol|Generic|NamedTuple|str|int|\w*Enum)(?:\[.*\])?$/s;

/** What `staticmethod`, `classmethod` and `property` make. */
export class Descriptor extends Model {
  constructor(
    readonly role: "static" | "class" | "property",
    readonly callee: Value,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return name === "setter" ? new Native(name, () => this) : undefined;
  }
}

/** What `dataclasses.field` makes. */
export class FieldDefault extends Model {
  constructor(
    private readonly value: Value | undefined,
    private readonly factory: Value | undefined,
    /** Whether `__init__` certainly takes it. */
    readonly isParameter: boolean,
  ) {
    super();
  }

  make(call: Call): Value {
    return this.factory ? call.context.call(this.factory, [], call.site) : (this.value ?? UNKNOWN);
  }
}

export class UserClass extends Model {
  /** Set by `@dataclass`, which writes an `__init__` for the annotated names. */
  takesFields = false;
  members: Value[] | undefined;
  /** This class and those above it, in the order in which attributes are looked up. */
  readonly lineage: UserClass[];
  /** Whether a base that we cannot see may add or intercept attributes. */
  readonly opaque: boolean;

  constructor(
    readonly node: ClassNode,
    readonly scope: Scope,
    bases: readonly Value[],
  ) {
    super();
    const known = bases.filter((base) => base instanceof UserClass);
    const above = known.flatMap(({ lineage }) => lineage);
    this.lineage = [this, ...above.filter((each, index) => above.lastIndexOf(each) === index)];
    this.opaque = bases.some((base, index) =>
      base instanceof UserClass ? base.opaque : !PLAIN_BASE.test(textAt(node.bases[index] ?? node)),
    );
  }

  derives(pattern: RegExp): boolean {
    return this.node.bases.some((base) => pattern.test(textAt(base)));
  }

  lookUp(name: string, after?: UserClass): Value | undefined {
    const classes = after ? this.lineage.slice(this.lineage.indexOf(after) + 1) : this.lineage;
    return classes.find(({ scope }) => scope.own(name) !== undefined)?.scope.own(name);
  }

  fieldNames(): string[] {
    const names = this.lineage
      .toReversed()
      .flatMap(({ node }) =>
        node.body.flatMap((each) =>
          each.type === "assign" && each.annotation && !/\bClassVar\b/.test(textAt(each.annotation))
            ? each.targets.map(textAt)
            : [],
        ),
      );
    return [...new Set(names)];
  }

  private fieldValues(call: Call): { name: string; value: Value }[] {
    let placed = true;
    return this.fieldNames().map((name, index) => {
      const declared = this.lookUp(name) ?? UNKNOWN;
      // A field that `__init__` leaves out moves the later ones up.
      placed &&= !(declared instanceof FieldDefault) || declared.isParameter;
      const unplaced = !placed && call.positional.length > index ? UNKNOWN : undefined;
      const given = call.get(placed ? index : -1, name) ?? unplaced;
      return { name, value: given ?? (declared instanceof FieldDefault ? declared.make(call) : declared) };
    });
  }

  override attribute(name: string): Value | undefined {
    const found = name === "__name__" ? str(this.node.name) : this.lookUp(name);
    if (!(found instanceof Descriptor)) return found;
    return found.role === "class" ? new BoundCallable(found.callee, [this]) : found.callee;
  }

  override setAttribute(name: string, value: Value, _site: Site, context: Context): void {
    context.write(this.scope.cell(name), value);
  }

  override iterate(): Items<Value> | undefined {
    return this.members && { items: this.members, complete: true };
  }

  override call(call: Call): Value {
    const { context } = call;
    if (this.derives(/NamedTuple$/)) return context.namedTuple(this.fieldValues(call));
    if (this.members || this.lookUp("__new__")) return callUnknown(call);
    const instance = new Instance(this);
    const start = this.lookUp("__init__");
    if (start) {
      invoke(new BoundCallable(start, [instance]), call);
    } else if (this.takesFields) {
      for (const { name, value } of this.fieldValues(call)) instance.setAttribute(name, value, call.site, context);
      const finish = this.lookUp("__post_init__");
      if (finish) context.call(finish, [instance], call.site);
    } else {
      callUnknown(call);
    }
    return instance;
  }
}

export class Instance extends Model {
  readonly attributes = new Scope("object");

  constructor(readonly type: UserClass) {
    super();
  }

  /** An attribute of the class, as this object sees it. */
  inherited(name: string, site: Site, context: Context, after?: UserClass): Value | undefined {
    const found = this.type.lookUp(name, after);
    if (found instanceof Closure) return new BoundCallable(found, [this]);
    if (!(found instanceof Descriptor)) return this.type.opaque ? undefined : found;
    if (found.role === "property") return context.call(found.callee, [this], site);
    return found.role === "class" ? new BoundCallable(found.callee, [this.type]) : found.callee;
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (name === "__dict__" && !this.type.opaque) {
      return dict([...this.attributes.cells].map(([key, { content }]) => [str(key), content ?? UNKNOWN]));
    }
    const found = this.attributes.own(name) ?? this.inherited(name, site, context);
    if (found && found.kind !== "unknown") return found;
    // A method that an unknown decorator wrapped may change the object.
    if (this.attributes.own(name) === undefined && this.type.lookUp(name)?.kind === "unknown") context.escape(this);
    return context.implicitGlobal(name);
  }

  override setAttribute(name: string, value: Value, _site: Site, context: Context): void {
    context.write(this.attributes.cell(name), this.type.lookUp(name) instanceof Descriptor ? UNKNOWN : value);
  }

  override call(call: Call): Value {
    return invoke(this.inherited("__call__", call.site, call.context) ?? UNKNOWN, call);
  }

  override item(key: Value, site: Site, context: Context): Value {
    return context.call(this.inherited("__getitem__", site, context) ?? UNKNOWN, [key], site);
  }

  override truth(): boolean | undefined {
    return this.type.opaque || this.type.lookUp("__len__") || this.type.lookUp("__bool__") ? undefined : true;
  }

  override isInstance(type: Value): boolean | undefined {
    return type instanceof UserClass ? this.type.lineage.includes(type) : undefined;
  }

  override escape(context: Context): void {
    for (const cell of this.attributes.cells.values()) {
      if (cell.content === undefined || cell.content === context.session) continue;
      context.escape(cell.content);
      context.write(cell, UNKNOWN);
    }
  }
}

/** What `super()` gives. */
export class SuperObject extends Model {
  constructor(
    private readonly self: Instance,
    private readonly after: UserClass,
  ) {
    super();
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    const found = this.self.inherited(name, site, context, this.after);
    return found ?? (this.self.type.opaque ? undefined : new Native(name, () => NONE));
  }
}

const classesByScope = new WeakMap<Scope, UserClass>();

/** The class whose body defined a function. */
export function ownerOf(method: Closure): UserClass | undefined {
  return classesByScope.get(method.scope);
}

function makeMembers(run: Run, type: UserClass): void {
  type.members = [];
  for (const [name, cell] of type.scope.cells) {
    if (cell.content === undefined || cell.content instanceof Model || name.startsWith("_")) continue;
    const member = new Instance(type);
    member.setAttribute("name", str(name), type.node, run);
    member.setAttribute("value", cell.content, type.node, run);
    run.write(cell, member);
    type.members.push(member);
  }
}

export function defineClass(run: Run, node: ClassNode): UserClass {
  const outer = run.scope;
  const bases = node.bases.map((base) => evaluate(run, base));
  const type = new UserClass(node, new Scope("class", outer), bases);
  classesByScope.set(type.scope, type);
  run.scope = type.scope;
  executeBlock(run, node.body);
  run.scope = outer;
  if (type.derives(/Enum$/)) makeMembers(run, type);
  const hook = type.lookUp("__init_subclass__", type);
  // The class's own keywords are not kept, so the hook may get any.
  if (hook) invoke(hook, new Call(run, node, node, [{ value: type, site: node }], new Map(), undefined, false, true));
  return type;
}

/** What `with` binds. */
export function enter(run: Run, manager: Value, site: Site): Value {
  if (manager instanceof Instance) return run.call(run.attribute(manager, "__enter__", site), [], site);
  return manager instanceof Model ? manager : UNKNOWN;
}
