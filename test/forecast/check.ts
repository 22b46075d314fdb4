import { answersFromRows } from "../../engine/forecast/facts/evaluate";
import { Facts } from "../../engine/forecast/facts/facts";
import { forecast } from "../../engine/forecast/forecast";
import { resolveProfile } from "../../engine/forecast/profile";
import { parseDdl } from "../../engine/schema/ddl";
import { parsePandasType } from "../../engine/schema/pandas-type";

export const BIG = "9007199254740993";
export const CHICAGO = { sessionZone: "America/Chicago" };

export function profileWith(settings = {}, ...layers) {
  return resolveProfile([...layers, { origin: "choice", settings }], "UTC");
}

/** Columns of values as rows; null for a frame of which nothing is known. */
export function factsOf(schema, columns) {
  const rows = columns?.[0].map((_, row) => columns.map((column) => column[row]));
  return new Facts(rows ? answersFromRows(schema, rows) : undefined);
}

export function sparkSchema(ddl) {
  return { origin: "spark", columns: parseDdl(ddl), partitions: 1 };
}

export function collect(ddl, columns, settings = {}) {
  const schema = sparkSchema(ddl);
  return forecast({ schema, to: "pandas", profile: profileWith(settings) }, factsOf(schema, columns));
}

/** `dtypes` maps each name to a dtype's name or its type. */
export function send(dtypes, columns, { ddl, index = [], ...settings } = {}) {
  const profile = profileWith(settings);
  const fields = Object.entries(dtypes).map(([name, type]) => ({
    name,
    type: typeof type === "string" ? parsePandasType(type, profile.pandas) : type,
  }));
  const schema = { origin: "pandas", columns: fields, index };
  return forecast({ schema, to: "spark", profile, target: ddl && parseDdl(ddl) }, factsOf(schema, columns));
}

/** A forecast in a few lines: the outcome and types, then each finding, with `?` where it is only possible. */
export function summary({ report }) {
  return [
    `${report.outcome}: ${report.columns.map((column) => column[report.to]).join(", ")}`,
    ...report.findings
      .filter((finding) => finding.code !== "arrow-off")
      .map(({ code, certain, column, rows, example }) =>
        [
          `${code}${certain ? "" : "?"}`,
          column,
          rows === null ? null : `×${rows}`,
          example && `${example.before} → ${example.after}`,
        ]
          .filter((part) => part !== null)
          .join(" "),
      ),
  ];
}
