import { ARROW_KEY } from "../../forecast/code/script";
import { Facts } from "../../forecast/facts/facts";
import { forecast } from "../../forecast/forecast";
import type { Finding, Forecast, ForecastRequest } from "../../forecast/report";
import { containsType } from "../../schema/spark-type";
import type { Call } from "../core/context";
import type { Lineage, Rows } from "../core/shape";
import { textAt } from "../core/site";
import { textOf } from "../core/values";
import { runOf } from "../python/run";
import { ANY_KEY } from "../session/conf";
import type { Crossing } from "../trace";
import { factsOf } from "./facts";
import { type Reported, reportFindings } from "./findings";
import { confFix } from "./fixes";

const ZONE_KEY = "spark.sql.session.timeZone";
/** The findings that are about how much reaches the driver, and not about pandas. */
const ABOUT_SIZE = ["over-row-limit", "over-max-result-size", "over-driver-memory"];

/** A frame on its way across. */
export interface Passage {
  request: ForecastRequest;
  columns: readonly { lineage?: Lineage; full?: boolean }[];
  rows: Rows;
  complete: boolean;
  into: Crossing["into"];
  /** Whether its bound on the rows says little, as after grouping. */
  reduced?: boolean;
}

/** Whether the program sets a setting, or may, to a value that cannot be read. */
function isUnreadable(call: Call, key: string): boolean {
  const value = call.context.conf(key);
  return value ? textOf(value) === undefined : call.context.conf(ANY_KEY) !== undefined;
}

export function forecastOf({ request, columns, rows }: Passage, atWorst = false): Forecast {
  return forecast(request, new Facts(factsOf(columns, rows, atWorst)));
}

/** A possible finding earns a diagnostic only where the source's own data shows the risk. */
function evidenceIn(passage: Passage): (finding: Finding) => boolean {
  const keyOf = ({ code, column, field }: Finding): string => JSON.stringify([code, column, field]);
  const loose = passage.columns.some(({ lineage }) => lineage && lineage.holds !== "all");
  const shown = loose ? forecastOf(passage, true).report.findings.filter(({ certain }) => certain) : [];
  const keys = new Set(shown.map(keyOf));
  return (finding) => {
    if (finding.effect === "cost" && finding.column === null) return !passage.reduced;
    return finding.effect !== "type" && keys.has(keyOf(finding));
  };
}

/** Records a crossing for hover and hints, and reports its findings. */
export function cross(call: Call, passage: Passage): Forecast {
  const run = runOf(call);
  const { into, rows, complete } = passage;
  const result = forecastOf(passage);
  if (run.muted > 0) return result;
  const converts = into === "pandas" || into === "spark";
  const unsure = isUnreadable(call, ARROW_KEY);
  const applies = ({ code, column }: Finding): boolean =>
    converts
      ? !(unsure && code.startsWith("arrow-")) &&
        (complete ||
          column !== null ||
          code.startsWith("over-") ||
          code.startsWith("arrow-") ||
          code === "index-dropped")
      : ABOUT_SIZE.includes(code);
  const hasEvidence = evidenceIn(passage);
  const reported = result.report.findings.flatMap((finding, index): Reported[] => {
    if (!applies(finding) || !(finding.certain || hasEvidence(finding))) return [];
    const cure = result.cures[index];
    const title =
      cure && Object.keys(cure.conf).join() === ARROW_KEY
        ? "Turn Arrow on"
        : `Set ${Object.keys(cure?.conf ?? {}).join(" and ")}`;
    const message = rows.kind === "atMost" ? finding.message.replace(/^About /, "Up to ") : finding.message;
    const fix = cure?.whole || finding.code === "arrow-off" ? confFix(call, title, cure?.conf ?? {}) : undefined;
    return [{ finding: { ...finding, message }, fix, raisesHere: !unsure && (complete || into !== "spark") }];
  });
  reportFindings(call, reported);
  if (converts && result.types.some(({ spark }) => containsType(spark, ({ kind }) => kind === "timestamp")))
    adviseZone(call);
  const report = { ...result.report, findings: result.report.findings.filter(applies) };
  if (run.traces(call.site))
    run.trace.crossings.push({ site: call.nameSite, call: call.site, into, rows, complete, report });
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
