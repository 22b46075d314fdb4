import { type Command, Option } from "commander";
import { InputError } from "../errors";
import type { Direction } from "../forecast/report";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import { parseDdl } from "../schema/ddl";
import type { FrameSchema } from "../schema/frame-schema";
import { noticesOf } from "./notices";
import { type CommonOptions, withCommonOptions } from "./options";
import { type DialectOptions, profileFor, withDialectOptions, withFrame } from "./source";
import { printJson, printLines, withProgress } from "./terminal";

interface InspectOptions extends CommonOptions, DialectOptions {
  to?: Direction;
  schema?: string;
}

/** A frame that is in pandas or Spark can go only to the other. */
function directionOf(source: string, origin: FrameSchema["origin"], { to, schema }: InspectOptions): Direction {
  const direction = to ?? (origin === "pandas" ? "spark" : "pandas");
  if (direction === origin) {
    const [library, other] = origin === "spark" ? ["Spark", "pandas"] : ["pandas", "spark"];
    throw new InputError(`${source} is already a ${library} frame. Use --to ${other}.`);
  }
  if (schema === undefined || direction === "spark") return direction;
  throw new InputError("--schema is the schema given to createDataFrame(), so it needs --to spark.");
}

async function countParts(frame: Frame): Promise<{ partitions: number | null; files: number | null }> {
  if (isLive(frame)) return { partitions: frame.streaming ? null : await frame.partitionCount(), files: null };
  const files = await frame.partitions();
  return { partitions: files.reduce((sum, file) => sum + Math.max(file.groups.length, 1), 0), files: files.length };
}

async function inspect(source: string, options: InspectOptions): Promise<void> {
  const target = options.schema === undefined ? undefined : parseDdl(options.schema);
  const [{ ForecastRunner }, { reportLines }] = await Promise.all([
    import("../frames/forecast-runner"),
    import("./inspect-report"),
  ]);
  // The forecast is of what Spark and pandas read, and both keep empty rows.
  await withFrame(source, { emptyRows: "keep", ...options }, async (frame) => {
    const { schema } = frame;
    const to = directionOf(source, schema.origin, options);
    const variable = isLive(frame) && schema.origin !== "arrow" ? frame.variable : undefined;
    const request = { schema, to, profile: profileFor(frame, options), target, variable };
    const { report } = await withProgress("Reading", !options.json, (onProgress) =>
      new ForecastRunner(frame).exact(request, { onProgress }),
    );
    const { partitions, files } = await countParts(frame);
    const notices = noticesOf(frame);
    if (!options.json) return printLines(reportLines(source, report, partitions, notices));
    const findings = report.findings.map(({ selection: _, ...finding }) => finding);
    printJson({ ...report, partitions, files, findings, notices });
  });
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("forecast what converting a file or a frame will do to its types, values and memory")
    .argument("<source>", "a Parquet, Arrow, CSV, JSON Lines or Excel file, a folder, or script.py:NAME")
    .addOption(
      new Option(
        "--to <library>",
        "toPandas() or createDataFrame() (default: pandas, but spark for a pandas frame)",
      ).choices(["pandas", "spark"]),
    )
    .option("--schema <ddl>", "the schema given to createDataFrame()")
    .addHelpText(
      "after",
      `
Examples:
  framelens inspect orders.parquet --spark 3.5 --session-tz Europe/Berlin
  framelens inspect orders.csv --to spark --schema "id bigint, price double"
  framelens inspect job.py:orders --python .venv/bin/python`,
    )
    .action(inspect);
  withCommonOptions(withDialectOptions(command));
}
