import { InputError } from "../errors";

const PIECE = /"([^"]*)"|'([^']*)'|[^\s"']/g;
const ARGUMENT = new RegExp(`(?:${PIECE.source})+`, "g");

/** Splits at spaces outside quotes, and expands nothing. A backslash stays, since it separates folders on Windows. */
export function splitArguments(text = ""): string[] {
  if (text.replace(ARGUMENT, "").trim() !== "")
    throw new InputError(`A quote is not closed in the script's arguments: ${text}`);
  return (text.match(ARGUMENT) ?? []).map((argument) =>
    argument.replace(PIECE, (plain, double?: string, single?: string) => double ?? single ?? plain),
  );
}
