import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { findInterpreter } from "../environment/interpreter";
import { machineZone } from "../environment/machine-zone";
import { splitArguments } from "../environment/script-arguments";
import { InputError } from "../errors";
import { type ResolvedProfile, resolveProfile } from "../forecast/profile";
import type { Frame, OpenOptions } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import { ENCODINGS, encodingNamed, type TextEncoding } from "../schema/encodings";
import type { CsvDialect, DialectChoices } from "../schema/frame-schema";
import { addCodeLayer } from "../server/live/code-layer";
import { interruptible } from "./interrupt";
import { type CommonOptions, profileLayers, wholeNumber } from "./options";

export interface DialectOptions extends Partial<Omit<CsvDialect, "header">> {
  header?: "yes" | "no";
  thousands?: "." | "none";
  emptyRows?: OpenOptions["emptyRows"];
  sheet?: string;
  scriptArgs?: string;
}

type SourceOptions = DialectOptions & Pick<CommonOptions, "python">;

function encodingOf(name: string): TextEncoding {
  const encoding = encodingNamed(name);
  if (encoding === undefined) throw new InvalidArgumentError(`Expected one of ${Object.keys(ENCODINGS).join(", ")}.`);
  return encoding;
}

function characters(text: string): string {
  return text === "tab" ? "\t" : text === "none" ? "" : text.replaceAll("\\t", "\t");
}

function oneCharacter(text: string): string {
  const character = characters(text);
  if (character.length > 1) throw new InvalidArgumentError('Expected one character, "tab" or "none".');
  return character;
}

/** Adds the flags for opening a source: a script's arguments, and overrides for the detected CSV dialect. */
export function withDialectOptions(command: Command): Command {
  return command
    .optionsGroup("Scripts:")
    .option("--script-args <text>", 'the script\'s arguments, such as "--day 2024-05-01"')
    .optionsGroup("Excel files (--skip-lines, --header and --empty-rows apply too):")
    .option("--sheet <name>", "the sheet's name, or its position from 0 (default: the first visible one with cells)")
    .optionsGroup("CSV files (each is detected unless given):")
    .option("--encoding <name>", "the text encoding, such as utf-8, windows-1251 or shift_jis", encodingOf)
    .option("--delimiter <text>", 'the field separator; "tab" for a tab', characters)
    .option("--quote <character>", 'the quote character; "none" for no quoting', oneCharacter)
    .option("--escape <character>", "the character that escapes a quote inside a field", oneCharacter)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .addOption(
      new Option("--thousands <mark>", "with a decimal comma, whether 68.816 has a thousands mark").choices([
        ".",
        "none",
      ]),
    )
    .option("--skip-lines <count>", "lines above the header or the first row", wholeNumber)
    .addOption(new Option("--header <answer>", "whether the first row is a header").choices(["yes", "no"]))
    .addOption(
      new Option("--empty-rows <action>", "what to do with rows that contain only delimiters").choices([
        "keep",
        "skip",
      ]),
    );
}

function dialectOf({
  encoding,
  delimiter,
  quote,
  escape: escapedBy,
  decimal,
  skipLines,
  header,
  thousands,
  sheet,
}: DialectOptions): DialectChoices {
  return {
    sheet,
    encoding,
    delimiter,
    quote,
    escape: escapedBy,
    decimal,
    skipLines,
    header: header && header === "yes",
    pointsGroup: thousands && thousands === ".",
  };
}

/** The two parts of `script.py:NAME`. A file whose name happens to look like that is still a file. */
export function scriptOf(source: string): { path: string; name: string } | undefined {
  const [, path, name] = /^(.+\.py)(?::([^/\\]*))?$/is.exec(source) ?? [];
  if (path === undefined || (name !== undefined && existsSync(source))) return undefined;
  if (name !== undefined && /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name))
    return { path, name: name.normalize("NFKC") };
  throw new InputError(`Cannot read ${source}: name one of the script's variables, as in ${path}:df.`);
}

interface Opener {
  open(): Promise<Frame>;
  closeAll(): Promise<unknown>;
}

async function openerOf(source: string, options: SourceOptions): Promise<Opener> {
  const script = scriptOf(source);
  const { closeAllFrames, openFrame } = await import("../frames/open");
  if (script === undefined) {
    return {
      open: () => openFrame(source, { dialect: dialectOf(options), emptyRows: options.emptyRows }),
      closeAll: closeAllFrames,
    };
  }
  const { closeLiveFrames, openScript } = await import("../live/open");
  const interpreter = findInterpreter({ folder: process.cwd(), python: options.python });
  const args = splitArguments(options.scriptArgs);
  const open = async (): Promise<Frame> =>
    addCodeLayer(await openScript({ ...script, interpreter, args }), script.path);
  return { open, closeAll: () => closeLiveFrames().then(closeAllFrames) };
}

/** Opens a command's SOURCE, and leaves no temporary file or process behind, even when the command is interrupted. */
export async function withFrame<T>(
  source: string,
  options: SourceOptions,
  use: (frame: Frame) => Promise<T>,
): Promise<T> {
  const { open, closeAll } = await openerOf(source, options);
  return interruptible(async () => use(await open()), closeAll);
}

/** Flags override the script's interpreter and Spark session, which override the environment. */
export function profileFor(frame: Frame, options: CommonOptions): ResolvedProfile {
  return resolveProfile([...profileLayers(options), ...(isLive(frame) ? frame.layers : [])], machineZone());
}
