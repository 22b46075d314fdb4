import { basename, dirname, extname, isAbsolute, join, normalize } from "node:path";
import type { Call } from "../core/context";
import { type Library, moduleOf, Native, NativeClass } from "../core/library";
import { type BinaryOperator, Model, type Value } from "../core/value";
import { list, str, textOf } from "../core/values";

/** `os.path` and `pathlib`. A relative path stays relative, since readers try it against several folders. */

const MAX_PARENTS = 8;

export function pathOf(value: Value | undefined): string | undefined {
  return value instanceof PathValue ? value.path : textOf(value);
}

function joined(parts: readonly (string | undefined)[]): string | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  const from = Math.max(0, parts.findLastIndex(isAbsolute));
  // Joining would fold the two slashes of a URL into one.
  return parts[from]?.includes("://") ? parts.slice(from).join("/") : join(...parts.slice(from));
}

function joinedArguments(call: Call, ...leading: string[]): string | undefined {
  return call.morePositional ? undefined : joined([...leading, ...call.positional.map(({ value }) => pathOf(value))]);
}

function pathValue(path: string | undefined): Value | undefined {
  return path === undefined ? undefined : new PathValue(path);
}

class PathValue extends Model {
  constructor(readonly path: string) {
    super();
  }

  override text(): string {
    return this.path;
  }

  override binary(operator: BinaryOperator, other: Value, reflected: boolean): Value | undefined {
    const parts = [this.path, pathOf(other)];
    return operator === "/" ? pathValue(joined(reflected ? parts.reverse() : parts)) : undefined;
  }

  override attribute(name: string): Value | undefined {
    const { path } = this;
    switch (name) {
      case "parent":
        return new PathValue(join(path, ".."));
      case "parents":
        return list(
          Array.from({ length: MAX_PARENTS }, (_, level) => new PathValue(join(path, "../".repeat(level + 1), "."))),
        );
      case "name":
        return str(basename(path));
      case "stem":
        return str(basename(path, extname(path)));
      case "resolve":
      case "absolute":
        return new Native(name, () => this);
      case "as_posix":
        return new Native(name, () => str(path));
      case "joinpath":
        return new Native(name, (call) => pathValue(joinedArguments(call, path)));
      case "with_name":
        return new Native(name, (call) => pathValue(joinedArguments(call, dirname(path))));
      default:
        return undefined;
    }
  }
}

function onPath(change: (path: string) => string): (call: Call) => Value {
  return (call) => {
    const path = pathOf(call.get(0));
    return str(path === undefined ? undefined : change(path));
  };
}

export const PATH_LIBRARY: Library = {
  os: moduleOf({ getcwd: () => str("."), fspath: onPath((path) => path) }),
  "os.path": moduleOf({
    join: (call) => str(joinedArguments(call)),
    dirname: onPath(dirname),
    basename: onPath((path) => basename(path)),
    abspath: onPath(normalize),
    realpath: onPath(normalize),
    normpath: onPath(normalize),
  }),
  pathlib: moduleOf({
    Path: new NativeClass("Path", (call) => pathValue(joinedArguments(call)), { cwd: () => new PathValue(".") }),
  }),
};
