import type { Call } from "../../core/context";
import { Native } from "../../core/library";
import { type Items, Model, type Value } from "../../core/value";
import { dict, join, numberOf, str, textOf, UNKNOWN } from "../../core/values";

export interface RowField {
  /** Undefined in a row that was made from values alone. */
  name: string | undefined;
  value: Value;
}

export class Row extends Model {
  constructor(
    readonly fields: readonly RowField[],
    readonly complete: boolean,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    if (name !== "asDict") return name === "count" || name === "index" ? undefined : this.item(str(name));
    const entries = this.fields.map((field) => [str(field.name), field.value] as const);
    return new Native(name, (call) => (call.get(0, "recursive") ? UNKNOWN : dict(entries, this.complete)));
  }

  override item(key: Value): Value | undefined {
    const [name, index] = [textOf(key), numberOf(key)];
    if (name !== undefined) return this.fields.find((field) => field.name === name)?.value;
    return index !== undefined && this.complete ? this.fields.at(index)?.value : undefined;
  }

  override iterate(): Items<Value> {
    return { items: this.fields.map((field) => field.value), complete: this.complete };
  }

  /** A row of names is a class of rows. */
  override call({ positional, morePositional }: Call): Value {
    const fields = positional.map(({ value }, index) => ({ name: textOf(this.fields[index]?.value), value }));
    return new Row(fields, this.complete && !morePositional && fields.every(({ name }) => name !== undefined));
  }

  override join(other: Model): Value | undefined {
    if (!(other instanceof Row) || other.fields.length !== this.fields.length) return undefined;
    if (this.fields.some(({ name }, index) => name !== other.fields[index]?.name)) return undefined;
    const fields = this.fields.map(({ name, value }, index) => ({
      name,
      value: join(value, other.fields[index]?.value ?? UNKNOWN, 1),
    }));
    return new Row(fields, this.complete && other.complete);
  }
}

export const ROW_CLASS = new Native("Row", ({ positional, keywords, morePositional, moreKeywords }) => {
  const named = [...keywords].map(([name, { value }]) => ({ name, value }));
  const unnamed = positional.map(({ value }) => ({ name: undefined, value }));
  return new Row([...unnamed, ...named], !morePositional && !moreKeywords);
});

export function rowValue(fields: readonly RowField[], complete: boolean): Value {
  return new Row(fields, complete);
}
