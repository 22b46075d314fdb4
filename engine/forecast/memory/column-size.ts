import type { ArrowType } from "../../schema/arrow-type";
import type { PandasSchema } from "../../schema/frame-schema";
import type { PandasType, PythonType } from "../../schema/pandas-type";
import type { ConvertedColumn } from "../conversion";
import { answersFromRows } from "../facts/evaluate";
import { Facts } from "../facts/facts";
import { Values } from "../facts/values";
import type { Profile } from "../profile";
import {
  ARRAY_HEADER,
  containerBytes,
  FURTHER_DIMENSION,
  fixedObjectBytes,
  layoutOf,
  MARKER_BYTES,
  type ObjectLayout,
  pythonMinor,
  stringOverheads,
} from "./object-sizes";
import { payloadOf } from "./payload";
import { exactly, howMany, orNothing, roughly, type Size, scaled, sumOf, totalOf } from "./size";

export const POINTER = 8;
const NEGLIGIBLE = 0.02;
const MOST_LENGTHS = 100_000;
const MOST_CATEGORIES = 100_000;

export interface SizeSetting {
  rows: Size;
  profile: Profile;
}

/** CPython stores each string at the width of its widest character, so each width is counted apart. */
function stringBytes(values: Values, count: Size, minor: number): Size {
  const [ascii, latin1, twoByte, fourByte] = stringOverheads(minor);
  const asAscii = sumOf(scaled(count, ascii), values.present().total("bytes"));
  const wide = values.where({ is: "widerThan", codePoint: 0x7f });
  if (!wide.any()) return sumOf(asAscii, wide.any() === false ? exactly(0) : roughly(0));
  const wider = values.where({ is: "widerThan", codePoint: 0xff });
  const widest = values.where({ is: "widerThan", codePoint: 0xffff });
  const extra = sumOf(
    scaled(wide.total("bytes"), -1),
    scaled(howMany(wide), latin1 - ascii),
    wide.total("characters"),
    scaled(howMany(wider), twoByte - latin1),
    wider.total("characters"),
    scaled(howMany(widest), fourByte - twoByte),
    scaled(widest.total("characters"), 2),
  );
  return sumOf(asAscii, orNothing(extra));
}

/** An integer takes four bytes for each 30 bits. */
function integerBytes(values: Values, count: Size): Size {
  const beyond = [30n, 60n, 90n].map((bits) => howMany(values.outside([1n - 2n ** bits, 2n ** bits - 1n])));
  return sumOf(scaled(count, 28), scaled(orNothing(totalOf(beyond)), 4));
}

function objectBytes(layout: ObjectLayout, values: Values, count: Size, minor: number): Size {
  const fixed = fixedObjectBytes(layout, minor);
  if (fixed !== undefined) return scaled(count, fixed);
  switch (layout.kind) {
    case "bool":
      return scaled(count, 28);
    case "int":
      return integerBytes(values.stored === "text" ? values.parsedAs("integer") : values, count);
    case "str":
      return stringBytes(values, count, minor);
    case "matrix":
      return sumOf(
        scaled(count, ARRAY_HEADER),
        scaled(howMany(values.lengths().within([["1", null]])), FURTHER_DIMENSION),
        scaled(howMany(values.element().element().all()), POINTER),
      );
    case "bytes":
    case "bytearray":
      return sumOf(scaled(count, layout.kind === "bytes" ? 33 : 57), values.present().total("bytes"));
    default: {
      // A struct that went through pandas without Arrow is a map of its fields.
      if (values.stored === "struct") return scaled(count, containerBytes(layout, values.children().length, minor));
      const lengths = values.lengths().all().tally(MOST_LENGTHS);
      if (!lengths?.value) return sumOf(scaled(count, containerBytes(layout, 1, minor)), roughly(0));
      const bytes = lengths.value.reduce(
        (sum, [length, times]) => sum + times * containerBytes(layout, Number(length), minor),
        0,
      );
      return { value: bytes, exact: lengths.exact };
    }
  }
}

function markerBytes({ values, marker, objects }: ConvertedColumn): Size {
  const missing = howMany(values.missing());
  if (objects || marker === "None" || missing?.value === 0) return scaled(missing, MARKER_BYTES.None);
  if (marker === "None or NaN") return sumOf(scaled(missing, MARKER_BYTES.None), roughly(0));
  if (marker) return scaled(missing, MARKER_BYTES[marker]);
  const others = (["NaN", "NA", "NaT"] as const).map((each) =>
    scaled(howMany(values.missingAs(each)), MARKER_BYTES[each] - MARKER_BYTES.None),
  );
  return sumOf(scaled(missing, MARKER_BYTES.None), orNothing(totalOf(others)));
}

function objectColumnBytes(column: ConvertedColumn, holds: PythonType[] | null, { rows, profile }: SizeSetting): Size {
  const { values } = column;
  const classes =
    column.objects?.map((layout) => ({ layout, values })) ??
    holds?.map((type) => ({ layout: layoutOf(type), values: values.instances(type.kind) }));
  if (!classes) return undefined;
  // If the reader made several Python classes from one text column, the number of each is unknown.
  const apart = classes.length < 2 || values.stored === "mixed";
  const sizes = (apart ? classes : classes.slice(-1)).map((each) =>
    objectBytes(each.layout, each.values, howMany(each.values.present()), pythonMinor(profile)),
  );
  return sumOf(scaled(rows, POINTER), markerBytes(column), ...sizes, apart ? exactly(0) : roughly(0));
}

function validityBytes(values: Values, rows: Size): Size {
  const nulls = values.missing().any();
  return nulls === undefined ? roughly(0) : nulls ? scaled(rows, (count) => Math.ceil(count / 8)) : exactly(0);
}

/** The bytes of each row of a flat Arrow array, beside its text. */
function arrowWidth(type: ArrowType): number | undefined {
  if ("bits" in type) return type.bits / 8;
  if (type.kind === "bool") return 1 / 8;
  if (type.kind === "string" || type.kind === "binary") return { plain: 4, large: 8, view: undefined }[type.layout];
  if (type.kind === "time") return type.unit === "s" || type.unit === "ms" ? 4 : 8;
  return type.kind === "timestamp" || type.kind === "duration" ? 8 : undefined;
}

function arrowBytes(
  { values, spark }: ConvertedColumn,
  { type, bitmap }: PandasType & { kind: "arrow" },
  rows: Size,
): Size {
  const width = arrowWidth(type);
  if (width === undefined) return sumOf(roughly(0), payloadOf(values, spark, rows).arrow);
  const text = "layout" in type ? values.present().total("bytes") : exactly(0);
  return sumOf(
    scaled(rows, (count) => Math.ceil(count * width)),
    text,
    bitmap ? scaled(rows, (count) => Math.ceil(count / 8)) : validityBytes(values, rows),
  );
}

/** The bytes of the different values in a column, each stored once. */
function categoriesBytes(
  column: ConvertedColumn,
  categories: PandasType,
  profile: Profile,
): { count: Size; bytes: Size } {
  const present = column.values.present();
  const tally = present.tally(MOST_CATEGORIES);
  if (tally?.value) {
    const schema: PandasSchema = { origin: "pandas", columns: [{ name: "", type: categories }], index: [] };
    const values = Values.ofColumn(
      new Facts(
        answersFromRows(
          schema,
          tally.value.map(([value]) => [value]),
        ),
      ),
      schema,
      0,
    );
    const count = { value: tally.value.length, exact: tally.exact };
    return {
      count,
      bytes: columnBytes(
        { ...column, values, pandas: categories, objects: undefined, measured: undefined },
        { rows: count, profile },
      ),
    };
  }
  const count = tally && present.distinct();
  const all = howMany(present);
  const whole = columnBytes({ ...column, pandas: categories, measured: undefined }, { rows: all, profile });
  return { count, bytes: count && all && whole && roughly((whole.value * count.value) / Math.max(all.value, 1)) };
}

function categoryBytes(column: ConvertedColumn, categories: PandasType, { rows, profile }: SizeSetting): Size {
  const { count, bytes } = categoriesBytes(column, categories, profile);
  const codeBytes = [1, 2, 4].find((width) => (count?.value ?? 0) < 2 ** (width * 8 - 1) - 1) ?? 8;
  const stored = sumOf(scaled(rows, codeBytes), orNothing(bytes));
  const table = hashTableBytes(count);
  if (profile.pandas === 2) return sumOf(stored, table);
  // pandas 3 builds no hash table if the categories are sorted, but we do not know whether they are.
  const unsure = (count?.value ?? 0) > 2 ? table : exactly(0);
  const matters = (unsure?.value ?? 0) > NEGLIGIBLE * (stored?.value ?? 0);
  return sumOf(stored, column.sortedCategories ? exactly(0) : unsure, matters ? roughly(0) : exactly(0));
}

/** The index of categories has a hash table once pandas has checked that they are unique. */
function hashTableBytes(count: Size): Size {
  return scaled(orNothing(count), (entries) => {
    if (entries === 0) return 0;
    let buckets = 4;
    while (buckets * 0.77 < entries) buckets *= 2;
    return 40 + Math.max(1, buckets / 32) * 4 + buckets * 16;
  });
}

/** The bytes of a row where every row of the dtype takes the same. */
export function fixedWidth(type: PandasType): number | undefined {
  switch (type.kind) {
    case "bool":
      return type.masked ? 2 : 1;
    case "int":
    case "float":
      return type.bits / 8 + (type.masked ? 1 : 0);
    case "complex":
      return type.bits / 8;
    case "datetime":
    case "timedelta":
    case "period":
      return 8;
    case "interval":
      return 2 * (fixedWidth(type.bounds) ?? 8);
    default:
      return undefined;
  }
}

/** A column's `memory_usage(deep=True, index=False)`. */
export function columnBytes(column: ConvertedColumn, setting: SizeSetting): Size {
  const { pandas: type, values } = column;
  const { rows } = setting;
  if (column.measured?.type === type) return exactly(column.measured.bytes);
  const width = fixedWidth(type);
  if (width !== undefined) {
    // A null would change the width of an integer or boolean column, so the size is inexact until nulls are counted.
    const undecided =
      column.objects === undefined &&
      (type.kind === "int" || type.kind === "bool") &&
      values.missing().any() === undefined;
    return sumOf(scaled(rows, width), undecided ? roughly(0) : exactly(0));
  }
  switch (type.kind) {
    case "object":
      return objectColumnBytes(column, type.holds, setting);
    case "str":
    case "string":
      if (type.storage === "python")
        return objectColumnBytes({ ...column, marker: type.kind === "str" ? "NaN" : "NA" }, [{ kind: "str" }], setting);
      return sumOf(scaled(rows, POINTER), values.present().total("bytes"), validityBytes(values, rows));
    case "category":
      return categoryBytes(column, type.categories, setting);
    case "arrow":
      return arrowBytes(column, type, rows);
    default:
      return undefined;
  }
}
