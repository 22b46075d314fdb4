import { ANY_KEY, type Call } from "../core/context";
import { DiagnosticRule } from "../core/rule";
import { textAt } from "../core/site";
import { CallEditor } from "../edits/call-editor";
import { sessionAt } from "../edits/settings";

export const sessionZoneUnset = new DiagnosticRule({
  code: "session-zone-unset",
  title: "Timestamps are converted with no session time zone set",
  severity: "info",
  about:
    "Timestamps are converted between Spark and pandas, and nothing sets `spark.sql.session.timeZone`. Spark " +
    "then uses the driver's time zone, so the same program gives other values on another machine.",
  example: `spark.range(1).select(F.current_timestamp()).toPandas()`,
  fix: "Set the time zone. The quick fix sets the one that is in effect now, so no value changes on this machine.",
});

const ZONE_KEY = "spark.sql.session.timeZone";

/** For a conversion between Spark and pandas that has a timestamp column. */
export function checkSessionZone(call: Call): void {
  const { origins, sessionZone } = call.context.profile;
  if (origins.sessionZone !== "default" || call.context.conf(ZONE_KEY) || call.context.conf(ANY_KEY)) return;
  const editor = call.context.host.diagnosticsOnly ? undefined : CallEditor.at(call.nameSite);
  editor?.setSettings(sessionAt(call), { [ZONE_KEY]: sessionZone });
  const edits = editor?.edits();
  sessionZoneUnset.report(call.context, {
    site: call.nameSite,
    severity: "info",
    message: `${textAt(call.nameSite)}() converts timestamps in the time zone of the machine that runs it (here ${sessionZone}). Set ${ZONE_KEY} to get the same values everywhere.`,
    fixes: edits && [{ title: `Set the session time zone to ${sessionZone}`, edits }],
  });
}
