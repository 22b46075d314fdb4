import { ARROW_KEY, type Cure } from "../../forecast/code/combine";
import type { Finding, Forecast } from "../../forecast/report";
import { once } from "../../once";
import { containsType } from "../../schema/spark-type";
import type { Call } from "../core/context";
import type { Fix } from "../core/problem";

import { textAt } from "../core/site";
import { textOf } from "../core/values";
import { runOf } from "../python/run";
import { ANY_KEY } from "../session/conf";
import type { Assumption } from "./facts";
import { type Reported, reportFindings } from "./findings";
import { confFix } from "./fixes";
import { forecastOf, type Passage, safeCodeFor } from "./passage";

const ZONE_KEY = "spark.sql.session.timeZone";
/** The findings that are about how much reaches the driver, and not about pandas. */
const ABOUT_SIZE = ["over-row-limit", "over-max-result-size", "over-driver-memory"];
/** The commonest possible findings, which types alone never bring about. */
const HANGS_ON_NULLS = /^(?:integer-|nan-null-|boolean-|missing-|instants-|time-out-)/;
const HOLDS_FOR_ANY_COLUMNS = /^(?:over-|index-dropped|incompatible-packages)/;
/** What a forecast counts for against the budget of a run. */
const STEPS_PER_COLUMN = 50;

/** Whether the program sets a setting, or may, to a value that cannot be read. */
function isUnreadable(call: Call, key: string): boolean {
  const value = call.context.conf(key);
  return value ? textOf(value) === undefined : call.context.conf(ANY_KEY) !== undefined;
}

/** Tells whether a finding would be certain under an assumption. That forecast is made only if it is asked for. */
function certainUnder(passage: Passage, assuming: Assumption): (finding: Finding) => boolean {
  const keyOf = ({ code, column, field }: Finding): string => JSON.stringify([code, column, field]);
  const keys = once(
    () =>
      new Set(
        forecastOf(passage, assuming)
          .report.findings.filter(({ certain }) => certain)
          .map(keyOf),
      ),
  );
  return (finding) => keys().has(keyOf(finding));
}

/** A possible finding earns a diagnostic only where the types alone bring it about, or the source's data shows the risk. */
function groundsIn(passage: Passage): (finding: Finding) => Reported["grounds"] | undefined {
  const [byType, byData] = [certainUnder(passage, "values"), certainUnder(passage, "worst")];
  const loose = passage.columns.some(({ lineage }) => lineage && lineage.holds !== "all");
  return (finding) => {
    if (finding.certain) return "facts";
    if (finding.effect === "cost" && finding.column === null) return passage.reduced ? undefined : "risk";
    if (!HANGS_ON_NULLS.test(finding.code) && byType(finding)) return "types";
    return loose && finding.effect !== "type" && byData(finding) ? "risk" : undefined;
  };
}

function cureFix(call: Call, { code }: Finding, cure: Cure | undefined): Fix | undefined {
  if (cure === undefined || !(cure.whole || code === "arrow-off")) return undefined;
  const keys = Object.keys(cure.conf).join(" and ");
  return confFix(call, keys === ARROW_KEY ? "Turn Arrow on" : `Set ${keys}`, cure.conf);
}

/** Records a crossing for hover and hints, and reports its findings. */
export function cross(call: Call, passage: Passage): Forecast {
  const run = runOf(call);
  const { into, rows, complete } = passage;
  const result = forecastOf(passage);
  run.steps += STEPS_PER_COLUMN * (passage.columns.length + 1);
  if (run.muted > 0) return result;
  const converts = into === "pandas" || into === "spark";
  const unsure = isUnreadable(call, ARROW_KEY);
  const applies = ({ code, column }: Finding): boolean => {
    if (!converts) return ABOUT_SIZE.includes(code);
    return code.startsWith("arrow-") ? !unsure : complete || column !== null || HOLDS_FOR_ANY_COLUMNS.test(code);
  };
  const groundsOf = groundsIn(passage);
  const reported = result.report.findings.flatMap((finding, index): Reported[] => {
    const grounds = applies(finding) && groundsOf(finding);
    if (!grounds) return [];
    const message = rows.kind === "atMost" ? finding.message.replace(/^About /, "Up to ") : finding.message;
    const raisesHere = !unsure && (complete || into !== "spark");
    return [
      { finding: { ...finding, message }, grounds, raisesHere, fix: cureFix(call, finding, result.cures[index]) },
    ];
  });
  reportFindings(call, reported);
  if (converts && result.types.some(({ spark }) => containsType(spark, ({ kind }) => kind === "timestamp")))
    adviseZone(call);
  const report = { ...result.report, findings: result.report.findings.filter(applies) };
  const variable = passage.request.variable ?? (into === "spark" ? "pdf" : "df");
  const safeCode = (): string | null => safeCodeFor(passage);
  if (run.traces(call.site))
    run.trace.crossings.push({
      site: call.nameSite,
      call: call.site,
      into,
      rows,
      complete,
      report,
      variable,
      safeCode,
    });
  return result;
}

function adviseZone(call: Call): void {
  const { origins, sessionZone } = call.context.profile;
  if (origins.sessionZone !== "default" || call.context.conf(ZONE_KEY) || call.context.conf(ANY_KEY)) return;
  const fix = confFix(call, `Set the session's zone to ${sessionZone}`, { [ZONE_KEY]: sessionZone });
  call.context.report({
    code: "session-zone-unset",
    site: call.nameSite,
    severity: "info",
    message: `Timestamps cross in ${textAt(call.nameSite)}() with no ${ZONE_KEY} set, so their values depend on the machine that runs it (here ${sessionZone}).`,
    fixes: fix && [fix],
  });
}

/** Whether no value of a column may change on the way. */
export function untouched({ report }: Forecast, name: string): boolean {
  return (
    report.outcome !== "fails" && !report.findings.some(({ column, effect }) => column === name && effect === "values")
  );
}
