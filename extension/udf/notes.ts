import type { UdfAnswer, UdfTabNote } from "../../engine/protocol";
import { type CodeNow, scriptOffer, type UdfTabInput } from "./inputs";

/** The errors that a script raises when its arguments are missing: argparse exits, and `sys.argv[1]` raises. */
const LACKS_ARGUMENTS = /^(SystemExit|IndexError)$/;

export const NOT_RUN_SINCE_SAVE: UdfTabNote = {
  text: "The result is out of date: the file was saved after this run.",
  isOld: true,
  link: { title: "Run Again", action: { action: "runHere" } },
};

/** What to do about a column that only Spark can compute. */
export function adviceOnSpark(code: CodeNow): string {
  return scriptOffer(code)
    ? "To compute it, run the script up to the call. The script may read or write data, or start jobs."
    : "Add it as a column, assign the frame to a variable, and choose that variable with Change Input.";
}

/** How the run's input compares with what the code gives the function. */
export function notesOn(answer: UdfAnswer, code: CodeNow, inputs: readonly UdfTabInput[]): UdfTabNote[] {
  if (answer.outcome === "confirm") return [];
  const { appliedSteps, skippedSteps, error } = answer;
  const notes: UdfTabNote[] = [];
  if (appliedSteps.length > 0) notes.push({ text: `Applied first, as in the code: ${appliedSteps.join(", ")}.` });
  if (skippedSteps.length > 0) {
    const offer = inputs.some(({ from }) => from !== "script") ? scriptOffer(code) : undefined;
    const advice = code.script.isNotebook
      ? " For the exact rows, put the call's frame in a variable and run that cell."
      : "";
    notes.push({
      text: `Not applied, so your code may pass different rows: ${skippedSteps.join(", ")}.${advice}`,
      link: offer && { ...offer, action: { action: "runScript" } },
    });
  }
  if (error?.laterFilters.length)
    notes.push({
      text: `Spark may drop these rows first, by pushing down a later filter: ${error.laterFilters.join(", ")}.`,
    });
  if (error?.stage === "load" && LACKS_ARGUMENTS.test(error.type) && !code.script.isNotebook) {
    const link = { title: "Set Script Arguments", action: { action: "setArguments" } } as const;
    notes.push({ text: "The script may need arguments.", link });
  }
  return notes;
}
