import { PANDAS_INT64 } from "../../schema/pandas-type";
import type { MutableCell } from "../core/cell";
import type { Call, Context } from "../core/context";
import { Native } from "../core/library";
import type { Site } from "../core/site";
import { type Items, Model, Slice, type Value } from "../core/value";
import { list, NONE, samples, sequence, str, textOf, textsOf, UNKNOWN } from "../core/values";
import { truthOf } from "../python/operators";
import { field, type PandasTable } from "./table";

/** `df.columns`. */
export class ColumnNames extends Model {
  constructor(
    private readonly names: Items<Value>,
    private readonly owner?: Model,
  ) {
    super();
  }

  /** `df.columns.values[0] = "id"` renames a column without telling pandas, which only some versions notice. */
  override setItem(_key: Value, _value: Value, _site: Site, context: Context): void {
    if (this.owner) context.escape(this.owner);
  }

  private without(call: Call, sorted: boolean): Value {
    const given = call.get(0, "labels", "other");
    const dropped = textsOf(given instanceof ColumnNames ? sequence("list", given.names) : given);
    const names = textsOf(sequence("list", this.names));
    if (!dropped || !names || call.keywords.has("sort")) return new ColumnNames(samples([UNKNOWN]));
    const rest = names.filter((name) => !dropped.includes(name));
    return new ColumnNames({
      items: (sorted ? [...new Set(rest)].sort() : rest).map((name) => str(name)),
      complete: true,
    });
  }

  override iterate(): Items<Value> {
    return this.names;
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    if (key.kind !== "int" && !(key instanceof Slice)) return undefined;
    return context.item(list(this.names.items, this.names.complete), key, site);
  }

  override attribute(name: string): Value | undefined {
    const { items, complete } = this.names;
    if (name === "tolist" || name === "to_list") return new Native(name, () => list(items, complete));
    if (name === "drop" || name === "difference")
      return new Native(name, (call) => this.without(call, name === "difference"));
    return name === "str" ? new EachName(this.names) : name === "values" ? this : undefined;
  }
}

/** `df.columns.str`, whose methods are those of each name. */
class EachName extends Model {
  constructor(private readonly names: Items<Value>) {
    super();
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (!["lower", "upper", "strip", "lstrip", "rstrip", "title", "capitalize", "replace"].includes(name))
      return undefined;
    return new Native(name, (call) => {
      if (truthOf(call.get(-1, "regex") ?? NONE) !== false) return UNKNOWN;
      const args = call.positional.map(({ value }) => value);
      const items = this.names.items.map((each) => context.call(context.attribute(each, name, site), args, site));
      return new ColumnNames({ ...this.names, items });
    });
  }
}

/** `df.index`, through which a program can rename the levels that `reset_index` makes into columns. */
export class RowLabels extends Model {
  constructor(private readonly owner: { cell: MutableCell<PandasTable> }) {
    super();
  }

  override setAttribute(name: string, value: Value, site: Site, context: Context): void {
    const { cell } = this.owner;
    const [label, levels] = [name === "name" ? textOf(value) : undefined, cell.content.index];
    const renamed = label !== undefined && levels && levels.length <= 1;
    const index = renamed ? [field(label, levels[0] ?? { type: PANDAS_INT64 }, site)] : undefined;
    context.write(cell, { ...cell.content, index });
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (name === "rename" || name === "set_names") this.setAttribute(name, UNKNOWN, site, context);
    return undefined;
  }
}
