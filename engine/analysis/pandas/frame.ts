import { MutableCell } from "../core/cell";
import type { Call, Context } from "../core/context";
import { labelOf } from "../core/labels";
import { methodOf, Native } from "../core/library";
import { FrameModel, type FrameView } from "../core/shape";
import { type Site, textAt } from "../core/site";
import { type BinaryOperator, type Items, Model, type Value } from "../core/value";
import { int, NONE, samples, str, tuple, UNKNOWN } from "../core/values";
import { truthOf } from "../python/operators";
import { nearest } from "../rules/unknown-column";
import { ColumnNames, RowLabels } from "./column-names";
import { UNKNOWN_TYPE } from "./dtypes";
import { frameMethods, UNMODELLED_CHANGES } from "./frame-methods";
import { INDEXERS, Indexer, selectFrom, setColumns } from "./indexing";
import { resolve } from "./names";
import { operandOf } from "./operands";
import { Series } from "./series";
import { countOf, type FrameColumn, field, joinTables, type PandasTable, unknownTable } from "./table";
export type Flavor = "pandas" | "pandas-on-spark";

const MAX_ALIASES = 8;
/** Attributes of every frame that are common names of columns too, and take precedence over them. */
const OWN_ATTRIBUTES =
  /^(?:count|sum|min|max|mean|median|mode|std|var|size|values|product|first|last|style|all|any|T)$/;

const OTHER_PROPERTIES = /^(?:_.*|attrs|axes|dtypes|empty|flags|ndim|plot|sparse)$/;
const USED_AS_COLUMN = /^(?:\.[a-z]| *(?:[-+*/<>]|[=!]=))/;

export class PandasFrame extends FrameModel {
  readonly cell: MutableCell<PandasTable>;
  /** The frames that a branch may have left this name with; a change may be to any of them. */
  private aliases: readonly PandasFrame[] = [];

  constructor(
    table: PandasTable,
    readonly flavor: Flavor = "pandas",
  ) {
    super();
    this.cell = new MutableCell(table, joinTables);
  }

  get table(): PandasTable {
    return this.cell.content;
  }

  view(): FrameView {
    return { kind: this.flavor, shape: this.table };
  }

  like(table: PandasTable): PandasFrame {
    return new PandasFrame(table, this.flavor);
  }

  change(table: PandasTable, context: Context): void {
    context.write(this.cell, table);
    for (const alias of this.aliases) context.write(alias.cell, joinTables(alias.table, table));
  }

  /** The result of a method that takes `inplace`. */
  give(table: PandasTable, call: Call): Value {
    const inPlace = truthOf(call.get(-1, "inplace") ?? NONE);
    if (inPlace === false) return this.like(table);
    this.change(inPlace ? table : joinTables(this.table, table), call.context);
    return inPlace ? NONE : UNKNOWN;
  }

  series(column: FrameColumn): Series {
    return new Series({ ...this.table, columns: [column], complete: true }, this.flavor, true, this);
  }

  override len(): number | undefined {
    return countOf(this.table);
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    const { columns, complete } = this.table;
    if (INDEXERS.includes(name)) return new Indexer(this, name.startsWith("i"));
    if (name === "index") return new RowLabels(this);
    if (name === "columns") return new ColumnNames(this.iterate(), this);
    if (name === "shape") return tuple([int(this.len()), int(complete ? columns.length : undefined)]);
    const method = methodOf(frameMethods(), this, name);
    if (method) return method;
    const column =
      UNMODELLED_CHANGES.test(name) || OWN_ATTRIBUTES.test(name)
        ? undefined
        : columns.find((each) => each.name === name);
    if (column) {
      context.mention(site, column);
      return this.series(column);
    }
    if (this.isSlip(name, site)) resolve(this.table, { name, site, literal: false }, context);
    // A method that is not modelled leaves the frame as it is, unless it is one that changes it.
    return UNMODELLED_CHANGES.test(name) || complete ? unmodelled(this, name) : undefined;
  }

  /** Libraries add attributes of their own, so only a likely typo of a column's name, used as a column, is reported. */
  private isSlip(name: string, site: Site): boolean {
    if (this.flavor !== "pandas" || OWN_ATTRIBUTES.test(name) || OTHER_PROPERTIES.test(name) || textAt(site) !== name)
      return false;
    const { text } = site.source;
    const names = this.table.columns.map((column) => column.name);
    return (
      USED_AS_COLUMN.test(text.slice(site.end, site.end + 8)) &&
      nearest(name, names) !== undefined &&
      !new RegExp(`\\.${name} *=[^=]`).test(text)
    );
  }

  override setAttribute(name: string, value: Value, site: Site, context: Context): void {
    const { table } = this;
    if (name === "index") {
      const operand = operandOf(value, context);
      const index = value instanceof Series ? [field(value.name ?? "", operand, site)] : undefined;
      this.change({ ...table, index, labels: {} }, context);
    } else if (name === "columns") {
      const { items, complete } = context.iterate(value);
      const names = items.map(labelOf);
      const old = table.complete && table.columns.length === names.length ? table.columns : [];
      const columns = names.flatMap((label, at) =>
        label === undefined || !complete
          ? []
          : field(
              label,
              old[at] ?? { type: UNKNOWN_TYPE },
              old[at]?.name === label ? old[at].madeAt : site,
              old[at]?.id,
            ),
      );
      this.change({ ...table, columns, complete: complete && columns.length === names.length }, context);
    } else if (table.columns.some((column) => column.name === name)) {
      this.setItem(str(name), value, site, context);
    }
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    return selectFrom(this, key, site, context);
  }

  override setItem(key: Value, value: Value, site: Site, context: Context): void {
    this.change(setColumns(this, key, value, site, context), context);
  }

  override deleteItem(key: Value, context: Context): void {
    const name = labelOf(key);
    const columns = this.table.columns.filter((column) => column.name !== name);
    this.change(name === undefined ? unknownTable() : { ...this.table, columns }, context);
  }

  override binary(operator: BinaryOperator, other: Value, reflected: boolean, site: Site, context: Context): Value {
    if (other instanceof Model || other.kind === "unknown") return this.like(unknownTable());
    const columns = this.table.columns.map((column) =>
      field(column.name, this.series(column).binary(operator, other, reflected, site, context).vector, site, column.id),
    );
    return this.like({ ...this.table, columns });
  }

  override iterate(): Items<Value> {
    const names = this.table.columns.map(({ name }) => str(name));
    return this.table.complete ? { items: names, complete: true } : samples([UNKNOWN]);
  }

  override isInstance(type: Value): boolean | undefined {
    return type instanceof FrameClass ? type.flavor === this.flavor : undefined;
  }

  override join(other: Model): Value | undefined {
    if (!(other instanceof PandasFrame) || other.flavor !== this.flavor) return undefined;
    const joined = this.like(joinTables(this.table, other.table));
    joined.aliases = [this, other, ...this.aliases, ...other.aliases].slice(0, MAX_ALIASES);
    return joined;
  }

  override escape(context: Context): void {
    this.change(unknownTable(), context);
  }
}

export function unmodelled(owner: Model, name: string): Value {
  return new Native(name, (call) => {
    if (UNMODELLED_CHANGES.test(name) || truthOf(call.get(-1, "inplace") ?? NONE) !== false) call.context.escape(owner);
    return UNKNOWN;
  });
}

/** `pd.DataFrame` or `ps.DataFrame`. */
export class FrameClass extends Model {
  constructor(
    readonly flavor: Flavor,
    private readonly make: (call: Call, variant: string) => PandasTable,
  ) {
    super();
  }

  override call(call: Call): Value {
    return new PandasFrame(this.make(call, ""), this.flavor);
  }

  override attribute(name: string): Value | undefined {
    if (name !== "from_dict" && name !== "from_records") return undefined;
    return new Native(name, (call) => new PandasFrame(this.make(call, name), this.flavor));
  }
}
