import { PANDAS_BOOL, PANDAS_FLOAT64, PANDAS_INT64, type PandasType } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { type Methods, Native } from "../core/library";
import { fewer } from "../core/shape";
import type { Site } from "../core/site";
import { Model, type Value } from "../core/value";
import { isAbsent, UNKNOWN } from "../core/values";
import { commonType, isMasked, UNKNOWN_TYPE } from "./dtypes";
import type { PandasFrame } from "./frame";
import { labelsIn, resolve } from "./names";
import { acrossColumns, flag } from "./row-methods";
import { Series } from "./series";
import { field, type PandasTable, someRows } from "./table";

/** Methods that make one value of several, other than those of a grouping. */

const OVER_WINDOW = /^(?:sum|mean|median|min|max|std|var|count)$/;

/** `rolling`, `expanding` and `ewm` of a series, which always compute in floats. */
class MovingWindow extends Model {
  constructor(private readonly series: Series) {
    super();
  }

  override attribute(name: string, site: Site): Value | undefined {
    return OVER_WINDOW.test(name)
      ? new Native(name, () => this.series.holding({ type: PANDAS_FLOAT64 }, site))
      : undefined;
  }
}

export function movingWindow(self: Series, call: Call): Value {
  return self.flavor === "pandas" && !call.keywords.has("step") ? new MovingWindow(self) : UNKNOWN;
}

/** The dtype that holds every column's values, where all are plain numbers of 64 bits. */
function commonNumber({ columns, complete }: PandasTable): PandasType {
  const types = columns.map(({ type }) => type);
  const plain = types.every(
    (type) => (type.kind === "int" || type.kind === "float") && type.bits === 64 && !type.masked,
  );
  return complete && plain && types.length > 0 ? types.reduce(commonType) : UNKNOWN_TYPE;
}

/** A method with `axis=1`, which gives a value for each row. */
function acrossRow(typeOf: (table: PandasTable) => PandasType): Methods<PandasFrame>[string] {
  return ({ table, flavor }, call) => {
    if (flavor !== "pandas" || !acrossColumns(call, 0)) return UNKNOWN;
    const type = call.keywords.has("min_count") ? UNKNOWN_TYPE : typeOf(table);
    return new Series({ ...table, columns: [field("", { type }, call.nameSite)], complete: true }, flavor, false);
  };
}

const ownNumber = acrossRow(commonNumber);
const fraction = acrossRow((table) => (commonNumber(table).kind === "unknown" ? UNKNOWN_TYPE : PANDAS_FLOAT64));
const truth = acrossRow(({ columns }) => (columns.some(({ type }) => isMasked(type)) ? UNKNOWN_TYPE : PANDAS_BOOL));

export const ROW_REDUCTIONS: Methods<PandasFrame> = {
  sum: ownNumber,
  min: ownNumber,
  max: ownNumber,
  mean: fraction,
  median: fraction,
  std: fraction,
  any: truth,
  all: truth,
};

export function countRows({ table, flavor }: PandasFrame, call: Call): Value {
  const [subset, normalized] = [call.argument(0, "subset"), flag(call, "normalize", 1)];
  const all = table.complete ? someRows(table).columns : undefined;
  const index = isAbsent(subset?.value)
    ? all
    : labelsIn(subset, call.context)?.map((label) => resolve(someRows(table), label, call.context, true));
  if (normalized === undefined || flavor !== "pandas") return UNKNOWN;
  const counts = field(
    normalized ? "proportion" : "count",
    { type: normalized ? PANDAS_FLOAT64 : PANDAS_INT64 },
    call.nameSite,
  );
  return new Series({ columns: [counts], complete: true, rows: fewer(table.rows), index, labels: {} }, flavor, true);
}
