import type { PythonSource } from "../core/site";
import { type AnyNode, childrenOf, enclosing } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { ExpressionNode } from "../syntax/tree";

/** Which names the code around a place has taken, read from the text alone. */

export interface Binding {
  name: string;
  by: AnyNode;
  /** For an import, the dotted name of what it binds. */
  imports?: string;
}

function namesIn(target: ExpressionNode | undefined): string[] {
  if (target?.type === "name") return [target.id];
  if (target?.type === "starred") return namesIn(target.value);
  return target?.type === "display" ? target.items.flatMap(namesIn) : [];
}

function namesBoundBy(node: AnyNode): string[] {
  switch (node.type) {
    case "function":
    case "class":
      return [node.name];
    case "assign":
      return node.targets.flatMap(namesIn);
    case "update":
    case "named":
    case "for":
      return namesIn(node.target);
    case "with":
      return node.items.flatMap(({ target }) => namesIn(target));
    case "try":
      return node.handlers.flatMap(({ name }) => name ?? []);
    case "match":
      return node.cases.flatMap(({ captures }) => captures);
    case "del":
      return node.values.flatMap(namesIn);
    default:
      return [];
  }
}

/** What a node binds in the scope that it stands in. */
function bindingsOf(by: AnyNode): Binding[] {
  if (by.type === "import") {
    return by.names.map(({ name, alias }) => {
      const root = name.split(".")[0] ?? name;
      return { name: alias ?? root, by, imports: alias ? name : root };
    });
  }
  if (by.type === "from") {
    const module = ".".repeat(by.level) + by.module;
    return by.names === "*"
      ? []
      : by.names.map(({ name, alias }) => ({ name: alias ?? name, by, imports: `${module}.${name}` }));
  }
  const own = namesBoundBy(by).map((name) => ({ name, by }));
  return by.type === "function" || by.type === "class" ? own : [...own, ...childrenOf(by).flatMap(bindingsOf)];
}

function bindingsInside(scope: AnyNode): Binding[] {
  if (scope.type === "comprehension")
    return scope.clauses.flatMap(({ target }) => namesIn(target).map((name) => ({ name, by: scope })));
  if (scope.type !== "function" && scope.type !== "class") return [];
  const parameters = scope.type === "function" ? scope.parameters.map(({ name }) => ({ name, by: scope })) : [];
  return [...parameters, ...scope.body.flatMap(bindingsOf)];
}

const ofModules = new WeakMap<PythonSource, Binding[]>();

/** The bindings of each scope around an offset, from the module inwards. */
export function scopesAt(source: PythonSource, offset: number): Binding[][] {
  const program = parse(source);
  const module = ofModules.get(source) ?? program.body.flatMap(bindingsOf);
  ofModules.set(source, module);
  return [module, ...enclosing(program, offset).map(bindingsInside)];
}
