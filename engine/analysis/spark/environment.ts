import { type SparkVersion, sparkAtLeast } from "../../forecast/profile";
import type { Context } from "../core/context";
import { boolOf, textOf } from "../core/values";

/** Spark as the program has configured it at one point. */
export class Environment {
  readonly ansi: boolean;
  private readonly caseSensitive: boolean;

  constructor(readonly context: Context) {
    this.ansi = context.profile.ansi;
    this.caseSensitive = this.flag("spark.sql.caseSensitive") === true;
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
    return a === b || (a.length === b.length && this.fold(a) === this.fold(b));
  }
}
