import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../errors";
import type { ExportRequest, ExportResult, ExportTarget } from "../export/request";
import type { Frame } from "../frames/frame";
import type { TaskContext } from "../task-context";
import { counted, formatBytes } from "../values/words";
import { collect, partitionKeys } from "./columns";
import { noticeLine, noticesOf, type PlainNotice } from "./notices";
import { type CommonOptions, wholeNumber, withCommonOptions } from "./options";
import { type DialectOptions, profileFor, scriptOf, withDialectOptions, withFrame } from "./source";
import { printable, printJson, printLines, withProgress } from "./terminal";

interface ConvertOptions extends CommonOptions, DialectOptions {
  for?: ExportTarget;
  partitionBy?: string[];
  partitions?: number;
  sample?: number;
  seed?: number;
  allowLoss?: boolean;
  overwrite?: boolean;
}

const TARGETS: ExportTarget[] = ["spark", "pandas", "spreadsheet"];
/** The share of the time that a sample takes. */
const SAMPLING = 0.5;

function fraction(text: string): number {
  if (!/^[\d.]+(e-?\d+)?$/i.test(text) || !(Number(text) <= 1))
    throw new InvalidArgumentError("Expected a fraction from 0 to 1, such as 0.1.");
  return Number(text);
}

function seed(text: string): number {
  return text.startsWith("-") ? -wholeNumber(text.slice(1)) : wholeNumber(text);
}

function reportLines(result: ExportResult, notices: readonly PlainNotice[]): string[] {
  const { path, rows, columns, files, bytes, replacedFiles, notes, losses, read } = result;
  const size = files > 1 ? `${counted(files, "file")}, ${formatBytes(bytes)}` : formatBytes(bytes);
  return [
    `Wrote ${counted(rows, "row")} and ${counted(columns.length, "column")} to ${path} (${size}).`,
    ...(replacedFiles ? [`It replaced a folder of ${counted(replacedFiles, "file")}.`] : []),
    ...losses.map(({ message }) => `Loss: ${message}`),
    ...notices.map(noticeLine),
    ...notes.map(({ message }) => `Note: ${message}`),
    ...(read === null ? [] : ["", "Read it with:", ...read.split("\n").map((line) => `  ${line}`)]),
  ].map(printable);
}

async function write(
  frame: Frame,
  source: string,
  request: ExportRequest,
  options: ConvertOptions,
  work: TaskContext,
): Promise<ExportResult> {
  const [{ exportFrame }, { phase }] = await Promise.all([import("../export/export"), import("../tasks")]);
  const context = { profile: profileFor(frame, options), sources: sourcesOf(source) };
  if (options.sample === undefined) return exportFrame(frame, request, context, work);
  const { applySteps } = await import("../steps/apply");
  const step = { kind: "sample", fraction: options.sample, seed: options.seed ?? 0 } as const;
  const sample = await applySteps(frame, [step], context, phase(work, 0, SAMPLING));
  return exportFrame(sample, request, context, phase(work, SAMPLING, 1)).finally(() => sample.close());
}

/** The file itself, or the script of `script.py:NAME`. */
function sourcesOf(source: string): string[] {
  return [scriptOf(source)?.path ?? source];
}

async function convert(source: string, path: string, options: ConvertOptions): Promise<void> {
  const [{ checkDestination }, { outputOf }, { LossError, OutputExistsError }] = await Promise.all([
    import("../export/atomic"),
    import("../export/output"),
    import("../export/errors"),
  ]);
  const { partitions, allowLoss, overwrite } = options;
  const asked = { path, for: options.for, partitions, allowLoss, overwrite };
  try {
    if (options.seed !== undefined && options.sample === undefined) throw new InputError("--seed needs --sample.");
    // Before the source is read or its script is run.
    outputOf(asked);
    checkDestination({ path, overwrite, sources: sourcesOf(source) });
    await withFrame(source, options, async (frame) => {
      const names = frame.schema.columns.map(({ name }) => name);
      const partitionBy = options.partitionBy?.flatMap((text) => partitionKeys(text, names, source));
      const result = await withProgress("Writing", !options.json, (onProgress) =>
        write(frame, source, { ...asked, partitionBy }, options, { onProgress }),
      );
      const notices = noticesOf(frame);
      if (options.json) printJson({ ...result, notices });
      else printLines(reportLines(result, notices));
    });
  } catch (error) {
    if (error instanceof LossError) throw new InputError(`${error.message} Pass --allow-loss to write it anyway.`);
    if (error instanceof OutputExistsError) throw new InputError(`${error.message} Pass --overwrite to replace it.`);
    throw error;
  }
}

export function addConvertCommand(program: Command): void {
  const command = program
    .command("convert")
    .description("write a source as Parquet, Arrow, CSV or JSON Lines, without changing any value")
    .argument("<source>", "a file, a folder of files, or script.py:NAME")
    .argument("<out>", "the output file, or folder if partitioned; its extension sets the format (default: Parquet)")
    .addOption(new Option("--for <reader>", "write types that this reader can read back unchanged").choices(TARGETS))
    .option("--partition-by <columns>", "partition into key=value folders by these columns", collect)
    .option("--partitions <count>", "the number of files (with --partition-by, the maximum per folder)", wholeNumber)
    .option("--sample <fraction>", "write a random sample of this fraction of the rows", fraction)
    .option("--seed <number>", "the random seed for --sample (default: 0)", seed)
    .option("--allow-loss", "write even if some values cannot be stored exactly")
    .option("--overwrite", "replace a file, or a folder that contains only an earlier export")
    .addHelpText(
      "after",
      `
Examples:
  framelens convert orders.csv orders.parquet --for pandas
  framelens convert events.parquet events --for spark --partition-by day,country
  framelens convert events sample.csv --sample 0.01 --seed 7 --for spreadsheet`,
    )
    .action(convert);
  withCommonOptions(withDialectOptions(command));
}
