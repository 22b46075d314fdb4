import { MutableCell } from "../core/cell";
import type { Context } from "../core/context";
import { methodOf } from "../core/library";
import type { Site } from "../core/site";
import { type BinaryOperator, type Items, Model, Slice, type UnaryOperator, type Value } from "../core/value";
import { samples, str, UNKNOWN } from "../core/values";
import { accessorOf } from "./accessors";
import { RowLabels } from "./column-names";
import { Dtype, isNumeric, resultType, UNKNOWN_TYPE } from "./dtypes";
import { type Flavor, type PandasFrame, unmodelled } from "./frame";
import { INDEXERS, Indexer } from "./indexing";
import { operandOf, pythonValueFor } from "./operands";
import { seriesMethods } from "./series-methods";
import {
  countOf,
  coveredBy,
  field,
  joinTables,
  type PandasTable,
  someRows,
  unknownTable,
  untyped,
  type Vector,
} from "./table";
/** One column with its rows: a series, or with the flavor `array`, a NumPy array or an index, which have no labels. */
export class Series extends Model {
  readonly cell: MutableCell<PandasTable>;

  constructor(
    table: PandasTable,
    readonly flavor: Flavor | "array",
    private readonly named: boolean,
    /** The frame that it is a column of, which a change to it may reach. */
    private readonly parent?: PandasFrame,
  ) {
    super();
    this.cell = new MutableCell(table, joinTables);
  }

  get table(): PandasTable {
    return this.cell.content;
  }

  get vector(): Vector {
    return this.table.columns[0] ?? { type: UNKNOWN_TYPE };
  }

  /** Undefined where it has none, or an unknown one. */
  get name(): string | undefined {
    return this.named ? this.table.columns[0]?.name : undefined;
  }

  /** Other values for the same rows. */
  holding(vector: Vector, site: Site, name = this.name): Series {
    return new Series({ ...this.table, columns: [field(name ?? "", vector, site)] }, this.flavor, name !== undefined);
  }

  withRows(table: PandasTable): Series {
    return new Series(table, this.flavor, this.named);
  }

  override len(): number | undefined {
    return countOf(this.table);
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (name === "index") return new RowLabels(this);
    if (name === "dtype") return new Dtype(this.vector.type);
    if (name === "values")
      return this.vector.type.kind === "datetime" ? undefined : new Series(this.table, "array", false);
    if (INDEXERS.includes(name)) return new Indexer(this, name.startsWith("i"));
    return methodOf(seriesMethods(), this, name) ?? accessorOf(this, name, site, context) ?? unmodelled(this, name);
  }

  override item(key: Value): Value | undefined {
    const filters = key instanceof Slice || (key instanceof Series && key.vector.type.kind === "bool");
    return filters ? this.withRows(someRows(this.table)) : undefined;
  }

  override binary(operator: BinaryOperator, other: Value, reflected: boolean, site: Site, context: Context): Series {
    const operands = [this.vector, operandOf(other, context)] as const;
    const type = reflected ? resultType(operator, operands[1], operands[0]) : resultType(operator, ...operands);
    if (!(other instanceof Series)) return this.holding({ type }, site);
    const labelled = this.flavor === "array" ? other : this;
    const unnamed = { ...labelled.table, columns: [field("", { type }, site)] };
    if (
      this.flavor === "array" ||
      other.flavor === "array" ||
      (coveredBy(this.table, other.table) && coveredBy(other.table, this.table))
    ) {
      return this.name === other.name ? labelled.holding({ type }, site) : new Series(unnamed, labelled.flavor, false);
    }
    const aligned = field("", { type: type.kind === "int" ? UNKNOWN_TYPE : type }, site);
    return new Series({ ...unknownTable(), columns: [aligned], complete: true }, this.flavor, false);
  }

  override unary(_operator: UnaryOperator, site: Site): Value {
    const { type } = this.vector;
    return this.holding({ type: isNumeric(type) || type.kind === "timedelta" ? type : UNKNOWN_TYPE }, site);
  }

  override iterate(): Items<Value> | undefined {
    // `in` asks a series about its labels, and a loop over one gives NumPy's scalars.
    return samples([pythonValueFor(this.vector).kind === "str" ? str() : UNKNOWN], this.len());
  }

  override join(other: Model): Value | undefined {
    if (!(other instanceof Series) || other.flavor !== this.flavor || other.name !== this.name) return undefined;
    return this.withRows(joinTables(this.table, other.table));
  }

  override setAttribute(_name: string, _value: Value, _site: Site, context: Context): void {
    context.write(this.cell, { ...unknownTable(), columns: [], complete: true });
  }

  /** Unknown code that is given a column is taken to leave the frame's columns in place. */
  override escape(context: Context): void {
    const [own] = this.table.columns;
    context.write(this.cell, { ...this.table, columns: this.table.columns.map(untyped) });
    if (this.parent === undefined || own === undefined) return;
    const columns = this.parent.table.columns.map((column) =>
      column === own ? { ...column, lineage: undefined, full: undefined } : column,
    );
    this.parent.change({ ...this.parent.table, columns }, context);
  }
}
