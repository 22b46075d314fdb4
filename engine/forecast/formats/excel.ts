import type { ExcelSchema } from "../../schema/frame-schema";
import { pythonList, pythonString } from "../../schema/quoting";
import { columnLetters } from "../../schema/sheet-address";
import { combine } from "../code/combine";
import type { Fix } from "../code/fix";
import { given, pythonCall, pythonDict } from "../code/python";
import type { ConversionInput, PandasInput, SparkColumn } from "../conversion";
import { readExcelInPandas } from "../read/excel-in-pandas";
import type { ReadContext } from "../read/reading";
import { withBackend } from "../read/settings";
import { throughPandas } from "../read/through-pandas";
import type { FindingDraft } from "../rule";
import { zoneAssumed } from "../rules/zone-assumed";
import type { FormatModel } from "./model";

function skippedRows({ skipLines, leftOutRows }: ExcelSchema["sheet"]): string | false {
  if (!leftOutRows) return skipLines > 0 && String(skipLines);
  const runs = [[0, skipLines] as const, ...leftOutRows].filter(([start, end]) => end > start);
  return `[${runs.map(([start, end]) => (end === start + 1 ? start : `*range(${start}, ${end})`)).join(", ")}]`;
}

function pandasCall(
  path: string,
  { sheet, columns, needsEngine }: ExcelSchema,
  options: Record<string, string>,
): string {
  const letters = [sheet.firstColumn, sheet.firstColumn + columns.length - 1].map(columnLetters);
  return pythonCall(
    "pd.read_excel",
    path,
    given({
      sheet_name: pythonString(sheet.name),
      skiprows: skippedRows(sheet),
      usecols: columns.length < sheet.width && pythonString(letters.join(":")),
      header: !sheet.header && "None",
      // pandas would use numbers and dates as labels, and the fixes name columns as text.
      names: !sheet.hasTextLabels && pythonList(columns.map(({ name }) => name)),
      engine: needsEngine && '"openpyxl"',
      ...options,
      // It would turn durations and mixed cells into strings.
      dtype_backend: undefined,
    }),
  );
}

/** The arguments with which pandas keeps each cell as it is. Spark needs Arrow for the dtypes that keep nulls. */
function exactOptions(schema: ExcelSchema, input: PandasInput, keepsNulls: boolean): Record<string, string> {
  const fix = combine(input.drafts.flatMap((draft) => draft.fix ?? []));
  const [texts, integers] = [new Set(fix.readAsText), new Set(fix.readAsIntegers)];
  const dtypes = schema.columns.flatMap(({ name, classes }, place): [string, string][] => {
    if (texts.has(place)) return [[name, "str"]];
    if (!keepsNulls) return [];
    if (classes.includes("bool") && input.columns[place]?.type.kind !== "bool") return [[name, "object"]];
    return integers.has(place) ? [[name, '"Int64"']] : [];
  });
  return { ...fix.readOptions, ...(dtypes.length > 0 && { dtype: pythonDict(dtypes) }) };
}

/** Spark has no reader for Excel. */
function inSpark(schema: ExcelSchema, reading: ReadContext): ConversionInput<SparkColumn> {
  const input = readExcelInPandas(schema, reading);
  const direct: Fix = { direct: true, readOptions: exactOptions(schema, input, true) };
  const { columns, drafts } = throughPandas(input, reading, direct);
  // No argument of the read restores escapes or dates, and `toPandas()` drops the assumed zone again.
  const hasNoFix = ({ rule, at }: FindingDraft): boolean => {
    const column = at ? schema.columns[at.source] : undefined;
    return rule === zoneAssumed.doc || column?.hasEscapes === true || column?.unrecognizedDates !== undefined;
  };
  return { columns, drafts: drafts.map((draft) => (hasNoFix(draft) ? { ...draft, fix: null } : draft)) };
}

export const excelModel: FormatModel<ExcelSchema> = {
  types: "inferred",
  inSpark,
  inPandas: (schema, reading) => withBackend(readExcelInPandas(schema, reading), reading),
  isOneTask: () => false,
  sparkReadsIt: () => false,
  sparkCall: (schema, options) => `spark.createDataFrame(${pandasCall(pythonString(schema.path), schema, options)})`,
  pandasCall,
  exactReadOptions(schema, reading) {
    const input = readExcelInPandas(schema, reading);
    return { spark: exactOptions(schema, input, false), pandas: exactOptions(schema, input, true) };
  },
};
