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
    .description("run a function as Spark would, with no JVM")
    .argument("<function>", "FILE.py:FUNCTION")
    .requiredOption("--on <source>", "a file, a folder of files, or script.py:NAME")
    .option(
      "--args <columns>",
      "its arguments: columns, constants or plain Spark SQL (default: those in the file's own call, or its parameters' names)",
      repeated,
    )
    .option("--group-by <columns>", "the keys", columnList)
    .option("--returns <ddl>", "the result's schema, for a function with no decorator")
    .addOption(new Option("--kind <kind>", "how to apply a function with no decorator").choices(UDF_KINDS))
    .option("--cogroup <source>", "a cogroup's second frame")
    .option("--cogroup-by <columns>", "the second frame's keys (default: the first's)", columnList)
    .option(
      "--code-steps",
      "apply the read options and steps of the file's own call (default: where --on is its source)",
    )
    .option("--no-code-steps", "give the function the source as it is")
    .option("--limit <count>", "rows to print", wholeNumber, 20)
    .option("--out <file>", "write the whole result; the extension picks the format")
    .option("--overwrite", "replace an output that exists")
    .option("--allow-loss", "write even what the output's format cannot keep exactly")
    .option("--run-needed", "run the lines that compute what the function needs, such as a fitted model")
    .option("--no-recheck", "do not call the function again to see whether it depends on its batches")
    .option("--conf <key=value>", "one of Spark's settings; repeat it for more", repeated)
    .option("--memory-mb <size>", "the most that one Python worker may hold (default: half the machine's)", wholeNumber)
    .option("--on-spark [address]", "run it on Spark: a master, an sc:// address, or as PySpark's own settings say")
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
