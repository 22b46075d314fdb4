import type { Call, Context } from "../../core/context";
import { Native } from "../../core/library";
import type { NamePart } from "../../core/names";
import type { Site } from "../../core/site";
import { type Items, Model, type Value } from "../../core/value";
import { bool, dict, join, listedOf, numberOf, str, textOf, UNKNOWN } from "../../core/values";
import { reportMissing } from "../../rules/unknown-column";
import { nameOf } from "./arguments";

const ROW_ATTRIBUTES = /^(?:asDict|count|index|_.*)$/;

export interface RowField {
  /** Undefined in a row that was made from values alone. */
  name: string | undefined;
  value: Value;
}

export class RowModel extends Model {
  constructor(
    readonly fields: readonly RowField[],
    readonly complete: boolean,
  ) {
    super();
  }

  override attribute(name: string, _site: Site, _context: Context): Value | undefined {
    if (name !== "asDict") return name === "count" || name === "index" ? undefined : this.valueAt(str(name));
    const entries = this.fields.map((field) => [str(field.name), field.value] as const);
    const { items, complete } = listedOf(entries, this.complete, [str(), UNKNOWN] as const);
    return new Native(name, (call) => (call.get(0, "recursive") ? UNKNOWN : dict(items, complete)));
  }

  override item(key: Value, _site: Site, _context: Context): Value | undefined {
    return this.valueAt(key);
  }

  private valueAt(key: Value): Value | undefined {
    const [name, index] = [textOf(key), numberOf(key)];
    if (name !== undefined) return this.fields.find((field) => field.name === name)?.value;
    return index !== undefined && this.complete ? this.fields.at(index)?.value : undefined;
  }

  override iterate(): Items<Value> {
    return listedOf(
      this.fields.map((field) => field.value),
      this.complete,
      UNKNOWN,
    );
  }

  /** A row of names is a class of rows. */
  override call({ positional, morePositional }: Call): Value {
    const fields = positional.map(({ value }, index) => ({ name: textOf(this.fields[index]?.value), value }));
    return new RowModel(fields, this.complete && !morePositional && fields.every(({ name }) => name !== undefined));
  }

  override join(other: Model): Value | undefined {
    if (!(other instanceof RowModel) || other.fields.length !== this.fields.length) return undefined;
    if (this.fields.some(({ name }, index) => name !== other.fields[index]?.name)) return undefined;
    const fields = this.fields.map(({ name, value }, index) => ({
      name,
      value: join(value, other.fields[index]?.value ?? UNKNOWN, 1),
    }));
    return new RowModel(fields, this.complete && other.complete);
  }
}

/** A row that comes out of a frame, and so has the frame's columns and no other attributes. */
export class FrameRow extends RowModel {
  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (!ROW_ATTRIBUTES.test(name)) this.check({ name, site, as: "attribute" }, context);
    return super.attribute(name, site, context);
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    const part = nameOf({ value: key, site });
    if (part) this.check(part, context);
    return super.item(key, site, context);
  }

  override contains(item: Value): Value {
    const name = textOf(item);
    const listed = this.fields.some((field) => field.name === name);
    return bool(name !== undefined && (listed || this.complete) ? listed : undefined);
  }

  private check(part: NamePart, context: Context): void {
    const names = this.fields.flatMap(({ name }) => name ?? []);
    if (!this.complete || names.includes(part.name)) return;
    reportMissing(context, part, names, `The row has no field "${part.name}".`);
  }
}

export const ROW_CLASS = new Native("Row", ({ positional, keywords, morePositional, moreKeywords }) => {
  const named = [...keywords].map(([name, { value }]) => ({ name, value }));
  const unnamed = positional.map(({ value }) => ({ name: undefined, value }));
  return new RowModel([...unnamed, ...named], !morePositional && !moreKeywords);
});

export function rowValue(fields: readonly RowField[], complete: boolean): Value {
  return new RowModel(fields, complete);
}
