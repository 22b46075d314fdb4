import { type Command, Option } from "commander";
import { InputError } from "../errors";
import type { Direction } from "../forecast/report";
import { parseDdl } from "../schema/ddl";
import { type CommonOptions, profileOf, withCommonOptions } from "./options";
import { type DialectOptions, withDialectOptions, withFrame } from "./source";
import { printJson, printLines, withProgress } from "./terminal";

interface InspectOptions extends CommonOptions, DialectOptions {
  to: Direction;
  schema?: string;
}

async function inspect(source: string, options: InspectOptions): Promise<void> {
  if (options.schema !== undefined && options.to !== "spark") {
    throw new InputError("--schema is the schema given to createDataFrame(), so it needs --to spark.");
  }
  const target = options.schema === undefined ? undefined : parseDdl(options.schema);
  const profile = profileOf(options);
  const [{ Survey }, { reportLines }] = await Promise.all([import("../frames/survey"), import("./inspect-report")]);
  await withFrame(source, options, async (frame) => {
    const request = { schema: frame.schema, to: options.to, profile, target };
    const { report } = await withProgress("Reading", !options.json, (onProgress) =>
      new Survey(frame).exact(request, { onProgress }),
    );
    const files = await frame.partitions();
    const partitions = files.reduce((sum, file) => sum + Math.max(file.groups.length, 1), 0);
    const notices = frame.notices().map(({ code, severity, message }) => ({ code, severity, message }));
    if (!options.json) return printLines(reportLines(source, report, partitions, notices));
    const findings = report.findings.map(({ selection: _, ...finding }) => finding);
    printJson({ ...report, partitions, files: files.length, findings, notices });
  });
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("forecast what converting a file will do to its types, values and memory")
    .argument("<source>", "a Parquet, Arrow, CSV or JSON Lines file, or a folder of Parquet files")
    .addOption(
      new Option("--to <library>", "toPandas() or createDataFrame()").choices(["pandas", "spark"]).default("pandas"),
    )
    .option("--schema <ddl>", "the schema given to createDataFrame()")
    .addHelpText(
      "after",
      `
Examples:
  framelens inspect orders.parquet --spark 3.5 --session-tz Europe/Berlin
  framelens inspect orders.csv --to spark --schema "id bigint, price double"`,
    )
    .action(inspect);
  withCommonOptions(withDialectOptions(command));
}
