import { basename, dirname, join, resolve, sep } from "node:path";
import type { Context } from "../core/context";
import { lookUp, type ModuleModel } from "../core/library";
import { type PythonSource, type Site, textAt } from "../core/site";
import { Model, type Value } from "../core/value";
import { str, textsOf, UNKNOWN } from "../core/values";
import { parse } from "../syntax/parse";
import { HARMLESS } from "./access";
import { executeModule, type StatementOf } from "./execute";
import type { Run } from "./run";
import { Scope } from "./scope";
import { HARMLESS_PACKAGES, STANDARD_LIBRARY } from "./standard-library";

const MAX_IMPORT_DEPTH = 12;
const MAX_ANCESTORS = 8;

abstract class Module extends Model {
  abstract exported(run: Run): Iterable<string>;
  abstract override attribute(name: string, site: Site, context: Context): Value | undefined;
}

class LibraryModule extends Module {
  constructor(
    private readonly name: string,
    private readonly parts: readonly ModuleModel[],
    private readonly modules: Modules,
  ) {
    super();
  }

  exported(run: Run): string[] {
    return this.parts.flatMap((part) => [...part.names(run)]);
  }

  override attribute(name: string, _site: Site, context: Context): Value | undefined {
    for (const part of this.parts) {
      const member = part.member(name, context);
      if (member) return member;
    }
    return this.modules.library(`${this.name}.${name}`);
  }
}

class WorkspaceModule extends Module {
  readonly scope = new Scope("module");

  constructor(
    /** Its path without `.py`, which for a package is its folder. */
    private readonly stem: string,
    private readonly modules: Modules,
  ) {
    super();
  }

  exported(): string[] {
    return textsOf(this.scope.own("__all__")) ?? [...this.scope.cells.keys()].filter((name) => !name.startsWith("_"));
  }

  override attribute(name: string, site: Site): Value | undefined {
    return this.scope.own(name) ?? this.modules.load(join(this.stem, name), site);
  }

  override setAttribute(name: string, value: Value, _site: Site, context: Context): void {
    context.write(this.scope.cell(name), value);
  }
}

/** Finds modules, among the modelled libraries and then in the workspace, and carries out imports. */
export class Modules {
  /** How many workspace modules are being loaded. */
  importing = 0;
  /** The top-level packages that the program has imported. */
  readonly packages = new Set<string>();
  private readonly libraries = new Map<string, Value | undefined>();
  private readonly loaded = new Map<string, WorkspaceModule | undefined>();

  constructor(private readonly run: Run) {}

  library(name: string): Value | undefined {
    if (!this.libraries.has(name)) {
      const libraries = [STANDARD_LIBRARY, ...this.run.domain.libraries];
      const parts = libraries.flatMap((library) => lookUp(library, name) ?? []);
      const fallback = HARMLESS_PACKAGES.has(name.split(".")[0] ?? "") ? HARMLESS : undefined;
      this.libraries.set(name, parts.length > 0 ? new LibraryModule(name, parts, this) : fallback);
    }
    return this.libraries.get(name);
  }

  load(stem: string, site: Site): WorkspaceModule | undefined {
    if (this.loaded.has(stem)) return this.loaded.get(stem);
    const { run } = this;
    const source = run.host.source(`${stem}.py`) ?? run.host.source(join(stem, "__init__.py"));
    const module = source && source.path !== run.source.path ? new WorkspaceModule(stem, this) : undefined;
    this.loaded.set(stem, module);
    if (source && module) {
      module.scope.cell("__name__").content = str(basename(stem));
      this.runFile(source, module.scope, site);
    }
    return module;
  }

  execute(node: StatementOf<"import" | "from" | "magic">): void {
    const { run } = this;
    if (node.type === "magic") {
      this.runMagic(textAt(node), node);
    } else if (node.type === "import") {
      for (const { name, alias } of node.names) {
        const top = name.split(".")[0] ?? name;
        const module = this.find(name, 0, node);
        run.bind(
          alias ?? top,
          (alias || top === name ? module : this.find(top, 0, node)) ?? this.namespace(top, module),
        );
      }
    } else if (node.names === "*") {
      this.importAll(this.find(node.module, node.level, node), node);
    } else {
      const module = this.find(node.module, node.level, node);
      for (const { name, alias } of node.names) {
        const dotted = node.module === "" ? name : `${node.module}.${name}`;
        const value = module ? run.attribute(module, name, node) : this.find(dotted, node.level, node);
        run.bind(alias ?? name, value ?? UNKNOWN);
      }
    }
  }

  /** `%run` runs another file or notebook in this one's namespace. */
  runMagic(line: string, site: Site): void {
    const target = /^%run\s+(?:-\w+\s+)*["']?([^\s"']+)/.exec(line)?.[1];
    if (target === undefined) return;
    const path = resolve(dirname(site.source.path), target);
    for (const candidate of [path, `${path}.py`, `${path}.ipynb`]) {
      const source = /\.(py|ipynb)$/.test(candidate) ? this.run.host.source(candidate) : undefined;
      if (source && source.path !== site.source.path && !this.run.stack.some((each) => each.source === source)) {
        this.runFile(source, this.run.scope, site);
        return;
      }
    }
    // It may define any name, and configure the session.
    this.run.registry("conf").set("*", UNKNOWN);
  }

  /** A folder with no `__init__.py`, of which a module has been found. */
  private namespace(top: string, found: Value | undefined): Value {
    const stem = [...this.loaded].find(([, module]) => module && module === found)?.[0];
    const at = stem?.lastIndexOf(`${sep}${top}${sep}`) ?? -1;
    return stem && at >= 0 ? new WorkspaceModule(join(stem.slice(0, at), top), this) : UNKNOWN;
  }

  private runFile(source: PythonSource, scope: Scope, site: Site): void {
    const { run } = this;
    if (this.importing >= MAX_IMPORT_DEPTH || run.exhausted) return;
    const { scope: outer, activation, loop, loops } = run;
    scope.cell("__file__").content ??= str(source.path);
    Object.assign(run, { scope, activation: undefined, loop: undefined, loops: 0 });
    this.importing++;
    run.stack.push(site);
    executeModule(run, parse(source).body);
    run.stack.pop();
    this.importing--;
    Object.assign(run, { scope: outer, activation, loop, loops });
  }

  private importAll(module: Value | undefined, site: Site): void {
    if (!(module instanceof Module)) return;
    for (const name of module.exported(this.run))
      this.run.bind(name, module.attribute(name, site, this.run) ?? UNKNOWN);
  }

  private find(name: string, level: number, site: Site): Value | undefined {
    const parts = name.split(".");
    const folder = dirname(site.source.path);
    if (level > 0) return this.load(resolve(folder, ...Array<string>(level - 1).fill(".."), ...parts), site);
    const top = parts[0] ?? "";
    this.packages.add(top);
    if (this.library(top)) return this.library(name);
    for (const root of this.roots(folder)) {
      const module = this.load(join(root, ...parts), site);
      if (module) return module;
    }
    return undefined;
  }

  /** Where a script's imports may start: its folder, those above it, and the workspace with its `src`. */
  private roots(folder: string): string[] {
    const { root } = this.run.host;
    const roots = [folder];
    for (let above = folder; above !== root && above !== dirname(above) && roots.length < MAX_ANCESTORS; ) {
      above = dirname(above);
      roots.push(above);
    }
    return root === undefined ? roots : [...new Set([...roots, root, join(root, "src")])];
  }
}
