import { isText, objectOf, PANDAS_BOOL, PANDAS_FLOAT64, PANDAS_INT64, type PandasType } from "../../schema/pandas-type";
import type { Call, Context } from "../core/context";
import { lookUp, Native } from "../core/library";
import type { Site } from "../core/site";
import { Model, Slice, type Value } from "../core/value";
import { textOf } from "../core/values";
import { inMicroseconds } from "../lineage/changes";
import { zoneOf } from "../python/times";
import { converted, localized } from "./casts";
import { INT32, periodType, textType, UNKNOWN_TYPE, withMissing } from "./dtypes";
import type { Series } from "./series";
import { hasMissing, type Vector } from "./table";

/** `.str` and `.dt`. */

type Method = (vector: Vector, call: Call) => Vector;
type Property = (vector: Vector, context: Context) => PandasType;

function each<Entry>(names: string, entry: Entry): Record<string, Entry> {
  return Object.fromEntries(names.split(" ").map((name) => [name, entry]));
}

const sameText = ({ type }: Vector): Vector => ({ type: isText(type) ? type : UNKNOWN_TYPE });

const TEXT_METHODS: Record<string, Method> = {
  ...each<Method>(
    "lower upper strip lstrip rstrip title capitalize replace slice zfill pad ljust rjust removeprefix removesuffix",
    (vector) => ({
      ...sameText(vector),
      full: hasMissing(vector) === false,
    }),
  ),
  ...each<Method>("contains startswith endswith match fullmatch isdigit isnumeric isalpha", (vector, call) => {
    const { kind } = vector.type;
    if (kind === "str" || (kind === "object" && call.get(-1, "na")?.kind === "bool")) return { type: PANDAS_BOOL };
    return {
      type: kind === "object" && isText(vector.type) ? withMissing(PANDAS_BOOL, hasMissing(vector)) : UNKNOWN_TYPE,
    };
  }),
  ...each<Method>("len count find", (vector) => ({
    type:
      isText(vector.type) && vector.type.kind !== "string"
        ? withMissing(PANDAS_INT64, hasMissing(vector))
        : UNKNOWN_TYPE,
  })),
};

const TIME_METHODS: Record<string, Method> = {
  tz_localize: (vector, call) => localized(vector, zoneOf(call.get(0, "tz"))),
  tz_convert: (vector, call) => converted(vector, zoneOf(call.get(0, "tz"))),
  ...each<Method>("ceil round normalize", ({ type }) => ({ type })),
  floor: ({ type, lineage, full }, call) => ({
    type,
    full,
    lineage: lineage && textOf(call.get(0, "freq")) === "us" ? inMicroseconds(lineage) : undefined,
  }),
  ...each<Method>("strftime day_name month_name", (_, call) => ({ type: textType(call.context) })),
  total_seconds: () => ({ type: PANDAS_FLOAT64 }),
  to_period: (vector, call) => ({ type: periodType(call.get(0, "freq")), full: hasMissing(vector) === false }),
  as_unit: ({ type }, call) => {
    const unit = (["s", "ms", "us", "ns"] as const).find((name) => name === textOf(call.get(0, "unit")));
    return { type: unit && "unit" in type ? { ...type, unit } : UNKNOWN_TYPE };
  },
};

const TIME_PROPERTIES: Record<string, Property> = {
  ...each<Property>(
    "year month day hour minute second microsecond dayofweek day_of_week weekday dayofyear day_of_year quarter",
    (vector) => (vector.type.kind === "datetime" ? withMissing(INT32, hasMissing(vector)) : UNKNOWN_TYPE),
  ),
  ...each<Property>("is_month_start is_month_end is_year_start is_year_end is_leap_year", () => PANDAS_BOOL),
  days: (vector) => withMissing(PANDAS_INT64, hasMissing(vector)),
  date: () => objectOf({ kind: "date" }),
  time: () => objectOf({ kind: "time" }),
};

class Accessor extends Model {
  constructor(
    private readonly series: Series,
    private readonly methods: Record<string, Method>,
    private readonly properties: Record<string, Property> = {},
  ) {
    super();
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    const { series } = this;
    const [method, property] = [lookUp(this.methods, name), lookUp(this.properties, name)];
    // pandas-on-Spark declares types of its own for these, which differ between versions.
    const give = (vector: Vector): Value =>
      series.holding(
        series.flavor === "pandas-on-spark" && !isText(vector.type) ? { type: UNKNOWN_TYPE } : vector,
        site,
      );
    if (property) return give({ type: property(series.vector, context) });
    return method && new Native(name, (call) => give(method(series.vector, call)));
  }

  override item(key: Value, site: Site): Value {
    return this.series.holding(key instanceof Slice ? sameText(this.series.vector) : { type: UNKNOWN_TYPE }, site);
  }
}

export function accessorOf(series: Series, name: string, site: Site, context: Context): Value | undefined {
  if (name === "str") return new Accessor(series, TEXT_METHODS);
  const times = new Accessor(series, TIME_METHODS, TIME_PROPERTIES);
  if (name === "dt") return times;
  // An index of times has these itself.
  return series.flavor === "array" ? times.attribute(name, site, context) : undefined;
}
