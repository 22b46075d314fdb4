import type { ResolvedProfile } from "../../forecast/profile";
import type { MutableCell } from "./cell";
import type { AnalysisHost } from "./host";
import type { TracedColumn } from "./shape";
import type { PythonSource, Site } from "./site";
import type { Diagnostic, Trace } from "./trace";
import type { Arithmetic, Items, Value } from "./value";
import { UNKNOWN } from "./values";

/** The key that stands for any Spark setting whose name the analysis cannot read. */
export const ANY_KEY = "*";

/** Names that belong to one run of the analysis and follow its branches, such as the temp views. */
export interface Registry {
  /** Undefined where the name was never set. Unknown where it was set on some paths only. */
  get(name: string): Value | undefined;
  set(name: string, value: Value): void;
  delete(name: string): void;
  clear(): void;
}

/** What the interpreter offers to the model of a library. */
export interface Context {
  /** The source that is being analysed. The code that runs now may be in a module that it imports. */
  readonly source: PythonSource;
  readonly host: AnalysisHost;
  /** As it stands at this point of the program. */
  readonly profile: ResolvedProfile;
  /** The program's `SparkSession`. */
  readonly session: Value;
  /** The variable that holds the session here, among those whose names pass the test. */
  sessionVariable(accepts: (name: string) => boolean): string | undefined;
  /** Whether a loop encloses this point, here or in a caller. */
  readonly inLoop: boolean;
  /** The user's function that runs now, and its first argument. */
  readonly activation: { callee: Value; self: Value | undefined } | undefined;
  /** What the program has set a Spark setting to; undefined where it has not. */
  conf(key: string): Value | undefined;
  registry(name: string): Registry;
  write<Content>(cell: MutableCell<Content>, content: Content): void;
  /** Calls anything callable, a user's function too. `site` stands for the call and for each argument. */
  call(callee: Value, args: readonly Value[], site: Site, keywords?: ReadonlyMap<string, Value>): Value;
  /**
   * Runs a function that Spark will run elsewhere, such as a UDF, and gives what each `return` or `yield` that was
   * reached gave. Whatever it changes is undone.
   */
  results(callee: Value, args: readonly Value[], site: Site): Argument[];
  attribute(owner: Value, name: string, site: Site): Value;
  /** `holder[key]`. */
  item(holder: Value, key: Value, site: Site): Value;
  /** `left + right`, and so on. */
  binary(operator: Arithmetic, left: Value, right: Value, site: Site): Value;
  namedTuple(fields: { name: string; value: Value }[]): Value;
  /** What a name such as `spark` means by convention, where the program does not define it. */
  implicitGlobal(name: string): Value | undefined;
  /** Whether the value is a frame, or comes from one as grouped data does. */
  hasFrame(value: Value): boolean;
  /** What a loop over the value gives. */
  iterate(value: Value): Items<Value>;
  /** Hands a value to unknown code, which may change it. */
  escape(value: Value): void;
  /** Runs an action as the body of a loop. */
  asLoop<Result>(action: () => Result): Result;
  /** Counts work against the budget of the run. */
  spend(steps: number): void;
  /** Runs an action with nothing reported or traced. */
  quietly<Result>(action: () => Result): Result;
  /** True inside `quietly`. */
  readonly isQuiet: boolean;
  /** Runs an action quietly, and says whether it would have raised. */
  raises(action: () => void): boolean;
  /**
   * Drops an error that an enclosing `try` would catch, and a fix that edits another file. A diagnostic in another file
   * moves to the call in this one.
   */
  report(diagnostic: Diagnostic): void;
  readonly trace: Trace;
  /** Whether what happens at this site belongs in the trace. */
  traces(site: Site): boolean;
  /** Says that the text at `site` names this column, for hover. */
  mention(site: Site, column: TracedColumn): void;
}

export interface Argument {
  readonly value: Value;
  /** The argument's expression, without its keyword. For what came out of `*` or `**`, the whole starred expression. */
  readonly site: Site;
}

export class Call {
  constructor(
    readonly context: Context,
    /** The whole call, with the chain before it. */
    readonly site: Site,
    /** The last name of the callee: `select` in `df.select(…)`. */
    readonly nameSite: Site,
    readonly positional: readonly Argument[],
    readonly keywords: ReadonlyMap<string, Argument>,
    /** What stands before the dot, where the callee is an attribute. */
    readonly receiverSite?: Site,
    /** Whether a `*` could not be expanded. `positional` then ends before it. */
    readonly morePositional = false,
    /** Whether a `**` could not be expanded. */
    readonly moreKeywords = false,
  ) {}

  /** By position (-1 for none) or keyword. Undefined only where it was certainly left out. */
  argument(position: number, ...names: string[]): Argument | undefined {
    let found = position < 0 ? undefined : this.positional[position];
    if (found === undefined && this.keywords.size > 0) for (const name of names) found ??= this.keywords.get(name);
    const hidden = (this.morePositional && position >= 0) || (this.moreKeywords && names.length > 0);
    return found ?? (hidden ? { value: UNKNOWN, site: this.site } : undefined);
  }

  get(position: number, ...names: string[]): Value | undefined {
    return this.argument(position, ...names)?.value;
  }

  /** The same call with other positional arguments. */
  withPositional(positional: readonly Argument[]): Call {
    const { context, site, nameSite, keywords, receiverSite, morePositional, moreKeywords } = this;
    return new Call(context, site, nameSite, positional, keywords, receiverSite, morePositional, moreKeywords);
  }
}
