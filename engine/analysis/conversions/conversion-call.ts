import { ARROW_KEY } from "../../forecast/code/combine";
import type { Fix } from "../../forecast/code/fix";
import { Facts } from "../../forecast/facts/facts";
import { Values } from "../../forecast/facts/values";
import type { Finding, Forecast } from "../../forecast/report";
import { once } from "../../once";
import { containsType } from "../../schema/spark-type";
import type { Call } from "../core/context";
import { ANY_KEY } from "../core/context";
import type { FixWriter } from "../core/trace";
import { textOf } from "../core/values";
import { conversionWriter } from "../edits/conversions";
import { castToNullable } from "../edits/later-steps";
import { sessionAt } from "../edits/settings";
import { type Reported, reportFindings } from "../findings";
import { checkSessionZone } from "../rules/session-zone-unset";
import type { Assumption } from "./facts";
import { type ConversionCallInput, forecastOf, presumedInput } from "./input";

/** The findings that are about how much reaches the driver, and not about pandas. */
const ABOUT_SIZE = ["over-row-limit", "over-max-result-size", "over-driver-memory"];
/** The commonest possible findings, which types alone never cause. */
const DEPENDS_ON_DATA = /^(?:integer-|nan-null-|boolean-|missing-|instants-|time-out-)/;
/** The findings that take two values of a column, such as a null and a large integer. */
const NEEDS_TWO_ROWS = /^(?:integer-precision-lost|nan-null-merged|instants-merged)$/;
/** The findings that a nullable dtype undoes. */
const UNDONE_BY_A_CAST = /^(?:integer-becomes-float|boolean-becomes-object)$/;
const HOLDS_FOR_ANY_COLUMNS = /^(?:over-|index-dropped|incompatible-packages)/;
/** The cost of a forecast, in steps of the run's budget. */
const STEPS_PER_COLUMN = 50;

/** Whether the program sets a setting, or may, to a value that cannot be read. */
function isUnreadable(call: Call, key: string): boolean {
  const value = call.context.conf(key);
  return value ? textOf(value) === undefined : call.context.conf(ANY_KEY) !== undefined;
}

function keyOf({ code, column, field }: Finding): string {
  return JSON.stringify([code, column, field]);
}

/** Tells whether a finding would be certain under an assumption. That forecast is made only if it is asked for. */
function certainUnder(input: ConversionCallInput, assuming: Assumption): (finding: Finding) => boolean {
  // A struct's field is rounded only beside a null of the same batch, which no data makes certain.
  const isShown = ({ certain, code, field, rows }: Finding): boolean =>
    certain || (code === "integer-precision-lost" && field !== null && Boolean(rows));
  const keys = once(() => new Set(forecastOf(input, assuming).report.findings.filter(isShown).map(keyOf)));
  return (finding) => keys().has(keyOf(finding));
}

/** A possible finding gets a diagnostic only where the types alone cause it, or the source's data shows the risk. */
function groundsIn(input: ConversionCallInput): (finding: Finding) => Reported["grounds"] | undefined {
  const [byType, byData] = [certainUnder(input, "values"), certainUnder(input, "worst")];
  const loose = input.columns.some(({ lineage }) => lineage && lineage.holds !== "all");
  return (finding) => {
    if (finding.certain) return "facts";
    if (finding.effect === "cost" && finding.column === null) return input.reduced ? undefined : "risk";
    if (!DEPENDS_ON_DATA.test(finding.code) && byType(finding)) return "types";
    const oneRow = input.rows.kind !== "unknown" && input.rows.count <= 1;
    if (oneRow && input.into === "pandas" && finding.field === null && NEEDS_TWO_ROWS.test(finding.code))
      return undefined;
    return (loose || finding.field !== null) && finding.effect !== "type" && byData(finding) ? "risk" : undefined;
  };
}

function writerFor(call: Call, { index, direct }: ConversionCallInput, { codeContext }: Forecast): FixWriter {
  return conversionWriter({ site: call.nameSite, session: sessionAt(call), codeContext, index, direct });
}

/** The findings that get a diagnostic. */
function reportedOf(
  input: ConversionCallInput,
  result: Forecast,
  write: FixWriter,
  raisesHere: boolean,
  applies: (finding: Finding) => boolean,
): Reported[] {
  const groundsOf = groundsIn(input);
  // The forecast is given a frame and no file, so it has withdrawn the fixes that read the file in Spark.
  const directFix = ({ code, column }: Finding): Fix | null => {
    const { drafts } = result.codeContext.conversion;
    const draft = drafts.find(({ rule, at, fix }) => rule.code === code && at?.column === column && fix?.direct);
    return (draft && input.direct?.() && draft.fix) ?? null;
  };
  return result.report.findings.flatMap((finding, index): Reported[] => {
    const grounds = applies(finding) && groundsOf(finding);
    if (!grounds) return [];
    const message = input.rows.kind === "atMost" ? finding.message.replace(/^About /, "Up to ") : finding.message;
    return [
      { finding: { ...finding, message }, grounds, raisesHere, fix: result.fixes[index] ?? directFix(finding), write },
    ];
  });
}

/** Records a conversion for hover and hints, and reports its findings. */
export function recordConversion(call: Call, input: ConversionCallInput): Forecast {
  const { context } = call;
  const { into, rows, complete } = input;
  const result = forecastOf(input);
  context.spend(STEPS_PER_COLUMN * (input.columns.length + 1));
  if (context.isQuiet) return result;
  const converts = into === "pandas" || into === "spark";
  const unsure = isUnreadable(call, ARROW_KEY);
  const cast = once(() => castToNullable(call.nameSite));
  const applies = ({ code, column, field }: Finding): boolean => {
    if (!converts) return ABOUT_SIZE.includes(code);
    if (into === "pandas" && column !== null && field === null && UNDONE_BY_A_CAST.test(code))
      return !cast().has(column);
    return code.startsWith("arrow-") ? !unsure : complete || column !== null || HOLDS_FOR_ANY_COLUMNS.test(code);
  };
  const write = writerFor(call, input, result);
  const findings = result.report.findings.filter(applies);
  const reported = reportedOf(input, result, write, !unsure && (complete || into !== "spark"), applies);
  const presumed = presumedInput(input);
  const likely = presumed && forecastOf(presumed);
  if (presumed && likely) {
    const known = new Set(reported.map(({ finding }) => keyOf(finding)));
    const isNew = (finding: Finding): boolean =>
      applies(finding) && finding.column !== null && !known.has(keyOf(finding));
    for (const each of reportedOf(presumed, likely, writerFor(call, presumed, likely), false, isNew)) {
      const finding = { ...each.finding, certain: false };
      reported.push({ ...each, finding, grounds: "risk" });
      if (!findings.some((other) => keyOf(other) === keyOf(finding))) findings.push(finding);
    }
  }
  reportFindings(call, reported);
  const { types } = likely ?? result;
  if (converts && types.some(({ spark }) => containsType(spark, ({ kind }) => kind === "timestamp")))
    checkSessionZone(call);
  if (context.traces(call.site)) {
    const { schema } = input.request;
    context.trace.conversions.push({
      site: call.nameSite,
      call: call.site,
      into,
      rows,
      complete,
      report: { ...result.report, findings },
      schema,
      columns: input.columns,
      valuesAt: (place) => Values.ofColumn(new Facts(), schema, place),
      write,
    });
  }
  return result;
}

/** Whether no value of a column may change on the way. */
export function untouched({ report }: Forecast, name: string): boolean {
  return (
    report.outcome !== "fails" && !report.findings.some(({ column, effect }) => column === name && effect === "values")
  );
}
