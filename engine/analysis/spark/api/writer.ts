import type { Call } from "../../core/context";
import { Native } from "../../core/library";
import { Model, type Value } from "../../core/value";
import { NONE } from "../../core/values";
import type { Relation } from "../plan/relation";
import { given, rest, type Spread, spread } from "./arguments";
import { checkPlainNames } from "./row-methods";

const SETTERS = new Set(["mode", "format", "option", "options", "bucketBy", "sortBy"]);
const WRITES = new Set(["save", "saveAsTable", "parquet", "orc", "csv", "json", "text"]);

/** `df.write`, which is followed as far as its partition columns. */
export class Writer extends Model {
  constructor(
    private readonly input: Relation,
    private readonly partitions?: Spread,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    if (SETTERS.has(name)) return new Native(name, () => this);
    if (name === "partitionBy") return new Native(name, (call) => new Writer(this.input, rest(call)));
    return WRITES.has(name) ? new Native(name, (call) => this.write(call)) : undefined;
  }

  private write(call: Call): Value {
    const keyword = given(call, -1, "partitionBy");
    const partitions = keyword ? spread(keyword) : this.partitions;
    if (partitions) checkPlainNames(this.input, call, partitions);
    return NONE;
  }
}
