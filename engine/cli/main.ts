import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError, messageOf } from "../errors";
import { addCheckCommand } from "./check";
import { addConvertCommand } from "./convert";
import { addHeadCommand } from "./head";
import { addInspectCommand } from "./inspect";
import { addLspCommand } from "./lsp";
import { addSchemaCommand } from "./schema";
import { printable } from "./terminal";
import { addUdfCommand } from "./udf";

const BAD_CALL = 2;
const COMMANDS = [
  addInspectCommand,
  addHeadCommand,
  addSchemaCommand,
  addCheckCommand,
  addUdfCommand,
  addConvertCommand,
  addLspCommand,
];

const EXAMPLES = `
Examples:
  framelens inspect orders.parquet                       what toPandas() will do to it
  framelens inspect job.py:pdf --to spark                the same for createDataFrame(), on a script's frame
  framelens head orders.csv --sort price:desc --limit 5  print exact values
  framelens check src/                                   find code that will fail or change data
  framelens udf job.py:score --on orders.parquet         run a pandas UDF without a JVM
  framelens convert in.feather out.parquet --for spark   write a file that Spark reads unchanged

Add --json for one JSON document, and --help after a command for its flags.`;

function createProgram(): Command {
  const program = new Command("framelens")
    .description("See what toPandas() and createDataFrame() will do to your data before you run them.")
    .version(version)
    .addHelpText("after", EXAMPLES)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}

function fail(message: string): void {
  process.stderr.write(`framelens: ${printable(message.replace(/\s*\n\s*/g, " "))}\n`);
  process.exitCode = BAD_CALL;
}

async function main(): Promise<void> {
  // A reader such as `head -1` may close the pipe early, which is not an error.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") fail(`Cannot write the output: ${error.message}`);
  });
  try {
    if (process.argv.length <= 2) throw new InputError("No command given. Run framelens --help to list the commands.");
    await createProgram().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      if (error.exitCode !== 0) fail(error.message.replace(/^error: /, ""));
    } else {
      fail(error instanceof InputError ? error.message : `Unexpected failure: ${messageOf(error)}`);
    }
  }
}

void main();
