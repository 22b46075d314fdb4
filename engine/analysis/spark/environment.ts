import { type SparkVersion, sparkAtLeast } from "../../forecast/profile";
import type { Call, Context } from "../core/context";
import { contains } from "../core/site";
import type { Diagnostic } from "../core/trace";
import { boolOf, textOf } from "../core/values";

/** Spark as the program has configured it at one point. */
export class Environment {
  private readonly caseSensitive: boolean;

  constructor(
    readonly context: Context,
    /** The call that is being followed, where there is one. */
    readonly call?: Pick<Call, "site" | "nameSite">,
    readonly ansi = context.profile.ansi,
  ) {
    this.caseSensitive = this.flag("spark.sql.caseSensitive") === true;
  }

  /** A column or window that was built on another line raises where it is used, and may be right for another frame. */
  report(problem: Diagnostic): void {
    const { call } = this;
    this.context.report(
      call && !contains(call.site, problem.site) ? { ...problem, site: call.nameSite, fixes: [] } : problem,
    );
  }

  /** For the few places where Spark widens types by its older rules, whatever the setting. */
  withoutAnsi(): Environment {
    return new Environment(this.context, this.call, false);
  }

  since(version: SparkVersion): boolean {
    return sparkAtLeast(this.context.profile, version);
  }

  /** What the program has set a setting to, in lower case. */
  setting(key: string): string | undefined {
    const value = this.context.conf(key);
    return (textOf(value) ?? boolOf(value)?.toString())?.toLowerCase();
  }

  flag(key: string): boolean | undefined {
    const value = this.setting(key);
    return value === undefined ? undefined : value === "true";
  }

  /** The form in which Spark compares a name. */
  fold(name: string): string {
    return this.caseSensitive ? name : name.toLowerCase();
  }

  same(a: string, b: string): boolean {
    if (a.length !== b.length) return false;
    // Most names differ in a plain letter or digit, which settles it without folding either.
    for (let index = a.length - 1; index >= 0; index--) {
      const x = a.charCodeAt(index);
      const y = b.charCodeAt(index);
      if (x < 128 && y < 128 && (x | 32) !== (y | 32)) return false;
    }
    return a === b || this.fold(a) === this.fold(b);
  }
}
