import { constants } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Frame } from "../frames/frame";
import type { CsvDialect } from "../schema/frame-schema";
import { wholeNumber } from "./options";

export interface DialectOptions extends Partial<Omit<CsvDialect, "header">> {
  header?: "yes" | "no";
}

const ENCODINGS: CsvDialect["encoding"][] = ["utf-8", "utf-16le", "utf-16be", "windows-1252"];
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function oneCharacter(text: string): string {
  const character = text === "tab" || text === "\\t" ? "\t" : text === "none" ? "" : text;
  if (character.length > 1) throw new InvalidArgumentError('Give one character, "tab" or "none".');
  return character;
}

/** Adds the flags that override what is detected in a CSV file. */
export function withDialectOptions(command: Command): Command {
  return command
    .optionsGroup("CSV files (each is detected unless given):")
    .addOption(new Option("--encoding <name>", "the text encoding").choices(ENCODINGS))
    .option("--delimiter <character>", 'what separates cells; "tab" for a tab', oneCharacter)
    .option("--quote <character>", 'what encloses a cell; "none" for nothing', oneCharacter)
    .option("--escape <character>", "what comes before a quote inside a cell", oneCharacter)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--skip-lines <count>", "lines above the header or the first row", wholeNumber)
    .addOption(new Option("--header <answer>", "whether the first row holds the names").choices(["yes", "no"]));
}

function dialectOf({
  encoding,
  delimiter,
  quote,
  escape: escapedBy,
  decimal,
  skipLines,
  header,
}: DialectOptions): Partial<CsvDialect> {
  return { encoding, delimiter, quote, escape: escapedBy, decimal, skipLines, header: header && header === "yes" };
}

/** Opens a command's SOURCE, and leaves no temporary file behind, even when the command is interrupted. */
export async function withFrame<T>(
  path: string,
  options: DialectOptions,
  use: (frame: Frame) => Promise<T>,
): Promise<T> {
  const { closeAllFrames, openFrame } = await import("../frames/open");
  let stopping: Promise<never> | undefined;
  const stop = (signal: NodeJS.Signals): void => {
    stopping = closeAllFrames().then(() => process.exit(128 + constants.signals[signal]));
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    return await use(await openFrame(path, { dialect: dialectOf(options) }));
  } finally {
    await (stopping ?? closeAllFrames());
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
