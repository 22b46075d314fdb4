import type { CellClass } from "../../schema/frame-schema";
import { defaultTextType, objectOf, PANDAS_FLOAT64, PANDAS_INT64, type PandasType } from "../../schema/pandas-type";
import { sparkInteger, UNKNOWN } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { sendAs } from "../code/column-fixes";
import type { Fix } from "../code/fix";
import { integersAsFloats, type PandasColumn } from "../conversion";
import { named, type Values } from "../facts/values";
import type { FindingDraft } from "../rule";
import { floatPrecisionLost } from "../rules/float-precision-lost";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { keepAsText } from "./csv-in-pandas";
import { LONG_NUMBER, PANDAS_INTEGER } from "./patterns";
import { type Read, type ReadContext, seemsAll } from "./reading";

/** `pd.read_excel` makes numbers of a column whose cells are all numbers, booleans, or text that looks like a number. */

export const READ_EXCEL = "pd.read_excel";

/** More digits than a question can parse. */
const VERY_LONG = String.raw`\D*0*[1-9]\d{38}.*`;

/** A column's cells, once the markers of a missing value are taken out. */
export interface SheetColumn {
  values: Values;
  classes: CellClass[];
  /** The cells that are text, if there are any. */
  text: Values | undefined;
}

function booleansAsNumbers({ values, classes }: SheetColumn): FindingDraft[] {
  if (!classes.includes("bool")) return [];
  if (classes.length === 1) {
    const message = `A missing value makes ${READ_EXCEL} read TRUE and FALSE in ${named(values)} as 1.0 and 0.0.`;
    const fix = sendAs(values, { kind: "boolean" }, (series) => `${series}.astype("boolean")`);
    return typeChanged(values, message, fix, true);
  }
  const change = {
    what: `has numbers beside TRUE and FALSE, so ${READ_EXCEL} reads those as 1 and 0`,
    after: (value: string | null) => (value === "true" ? "1" : "0"),
  };
  return valueReplaced(values, values.instances("bool").present(), change, null);
}

/** What becomes of text that is read as numbers. */
function textAsNumbers({ values, text, classes }: SheetColumn): FindingDraft[] {
  if (!text) return [];
  const zeros = leadingZerosLost(values, READ_EXCEL, keepAsText(values));
  const message = `${named(values)} is text in Excel, and ${READ_EXCEL} converts it to numbers.`;
  const isRetyped = classes.length === 1 && !zeros.some(({ holds }) => holds);
  return [...zeros, ...typeChanged(values, message, keepAsText(values), isRetyped)];
}

function parsed(values: Values, as: "integer" | "double"): Values {
  return values.stored === "text" || values.stored === "mixed" ? values.parsedAs(as) : values;
}

/** For the columns with huge integers, of which pandas makes different things by version and by the order of rows. */
function unpredictable(values: Values): Read<PandasColumn> {
  const change = {
    what: `has integers above 2^63, so ${READ_EXCEL} may round them, or read empty cells as text`,
    after: () => "another value",
    unsure: true,
  };
  const drafts = valueReplaced(values, values.all(), change, keepAsText(values));
  return { type: UNKNOWN, values, unknownValues: true, drafts };
}

function asFloats(column: SheetColumn, pandas: 2 | 3): Read<PandasColumn> {
  const { values, text } = column;
  if (pandas === 2 && text?.parsedAs("integer").outside(integerBounds(64)).exist()) return unpredictable(values);
  const fix = keepAsText(values);
  const cause = `${READ_EXCEL} reads ${named(values)} as float64`;
  const drafts = [
    ...textAsNumbers(column),
    ...booleansAsNumbers(column),
    ...(values.stored === "float" ? [] : integerPrecisionLost(parsed(values, "integer"), { cause, given: true, fix })),
    ...(text && pandas === 2
      ? floatPrecisionLost(text, fix, { call: READ_EXCEL, suspects: text.matching(LONG_NUMBER) })
      : []),
  ];
  return { type: PANDAS_FLOAT64, values: parsed(values, "double"), drafts };
}

/** Integers of which some do not fit `int64`. */
function asHugeIntegers(column: SheetColumn, integers: Values, reading: ReadContext): Read<PandasColumn> {
  const { values, text, classes } = column;
  const { pandas } = reading.profile;
  const hasMissing = values.missing().any();
  const drafts = textAsNumbers(column);
  const fitsUnsigned = !integers.outside(integerBounds(64, false)).exist() && !text?.matching(VERY_LONG).exist();
  if (fitsUnsigned && !hasMissing)
    return { type: { kind: "int", bits: 64, signed: false, masked: false }, values: integers, drafts };
  const hasUnsigned = integers.within([[String(2n ** 63n), String(2n ** 64n - 1n)]]).exist();
  if (hasUnsigned || classes.length > 1 || reading.options.dtypeBackend) return unpredictable(values);
  if (pandas === 3 && !hasMissing) return { type: objectOf({ kind: "int" }), values: integers, marker: "NaN", drafts };
  if (pandas === 2 && text) return { type: defaultTextType(pandas), values, marker: "NaN", drafts: [] };
  return asFloats(column, pandas);
}

export function asNumbers(column: SheetColumn, reading: ReadContext): Read<PandasColumn> {
  const { profile, options } = reading;
  const { values, classes, text } = column;
  if (classes.includes("float") || (text && !seemsAll(text, PANDAS_INTEGER))) return asFloats(column, profile.pandas);
  const hasMissing = values.missing().any();
  if (!classes.includes("int") && !text)
    return { type: PANDAS_FLOAT64, values: values.unreadable(), drafts: booleansAsNumbers(column) };
  const integers = parsed(values, "integer");
  if (integers.outside(integerBounds(64)).exist() || text?.matching(VERY_LONG).exist())
    return asHugeIntegers(column, integers, reading);
  const drafts = [...textAsNumbers(column), ...booleansAsNumbers(column)];
  if (options.dtypeBackend !== undefined || options.integerColumns?.includes(values.source)) {
    const type: PandasType = { kind: "int", bits: 64, signed: true, masked: true };
    return { type, values: integers, drafts };
  }
  const cause = `A missing value makes ${READ_EXCEL} read ${named(values)} as float64`;
  const fix = (): Fix => ({
    readAsIntegers: [values.source],
    edits: [{ at: values, type: sparkInteger(64) }],
    needsArrow: true,
  });
  return {
    type: hasMissing ? PANDAS_FLOAT64 : PANDAS_INT64,
    values: integers,
    drafts: [...drafts, ...integersAsFloats(integers, hasMissing, cause, true, fix)],
  };
}
