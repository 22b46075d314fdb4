import { type Command, Option } from "commander";
import { findInterpreter } from "../environment/interpreter";
import { UDF_KINDS } from "../udf/types";
import { wholeNumber, withCommonOptions } from "./options";
import { withDialectOptions } from "./source";
import { columnList } from "./udf-arguments";
import type { UdfOptions } from "./udf-request";

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

async function udf(target: string, options: UdfOptions): Promise<void> {
  const cwd = process.cwd();
  const place = { interpreter: findInterpreter({ folder: cwd, python: options.python }), cwd };
  // Python's imports take longer than all else, so they start before our own.
  const started = new (await import("../udf/worker")).UdfWorker(place);
  try {
    await (await import("./udf-run")).runUdf(target, options, { ...place, started });
  } finally {
    started.kill();
  }
}

export function addUdfCommand(program: Command): void {
  const command = program
    .command("udf")
    .description("run a UDF as Spark would, without a JVM")
    .argument("<function>", "FILE.py:FUNCTION")
    .requiredOption("--on <source>", "a file, a folder of files, or script.py:NAME")
    .option(
      "--args <columns>",
      "its arguments: columns, constants or plain Spark SQL (default: as called in the script, or else the parameter names)",
      repeated,
    )
    .option("--group-by <columns>", "the columns to group by", columnList)
    .option("--returns <ddl>", "the result's schema, for a function with no decorator")
    .addOption(new Option("--kind <kind>", "how to apply a function with no decorator").choices(UDF_KINDS))
    .option("--cogroup <source>", "a cogroup's second frame")
    .option("--cogroup-by <columns>", "the second frame's keys (default: the first's)", columnList)
    .option(
      "--code-steps",
      "first apply the read options and transformations in the script (default: if the script reads --on)",
    )
    .option("--no-code-steps", "pass the source to the function unchanged")
    .option("--limit <count>", "rows to print", wholeNumber, 20)
    .option("--out <file>", "write the whole result; the extension picks the format")
    .option("--overwrite", "replace an output that exists")
    .option("--allow-loss", "write even if some values cannot be stored exactly")
    .option("--run-needed", "run the lines that compute what the function needs, such as a fitted model")
    .option("--no-recheck", "skip the extra calls that check for overflow and for results that depend on the batches")
    .option("--conf <key=value>", "a Spark setting; repeat it for more", repeated)
    .option(
      "--memory-mb <size>",
      "the memory limit for one Python worker (default: half of this machine's memory)",
      wholeNumber,
    )
    .option("--on-spark [address]", "run on Spark, at a master URL or sc:// address (default: PySpark's own settings)")
    .addHelpText(
      "after",
      `
Examples:
  framelens udf job.py:dog_years --on people.parquet --args age
  framelens udf job.py:scaled --on sales.csv --args "amount / 100, 'EUR'"
  framelens udf job.py:mean_age --on people.csv --args age --group-by city
  framelens udf job.py:centre --on job.py:people --group-by city --returns "city string, age double"`,
    )
    .action(udf);
  withCommonOptions(withDialectOptions(command));
}
