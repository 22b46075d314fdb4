import { basename } from "node:path";
import { Uri } from "vscode";
import type { InputRead, ListedCall, UdfCallFrame, UdfCallPlace, UdfTabNote } from "../../engine/protocol";
import { fileSubject } from "../inspector/file-subject";
import type { Subject } from "../inspector/subject";
import { scriptSubject } from "../live/script";
import { stepsLeftOut } from "./plan";
import type { Script } from "./script";

/** The input frames of a UDF run. Each is updated as the code is edited, or reports that it is out of date. */

/** A source, and what is left to do between it and the function. */
export interface Given extends Pick<UdfCallFrame, "args" | "keys" | "steps"> {
  subject: Subject;
  read?: InputRead;
}

/** The code as it stands before a run. */
export interface CodeNow {
  script: Script;
  call: ListedCall | undefined;
  /** Which frame of a cogroup. */
  side: number;
  /** The variables of the notebook's kernel, or of a paused debugger. */
  live: Subject[];
}

export interface UdfTabInput {
  readonly from: "file" | "script" | "kernel" | "choice";
  given: Given;
  /** Brings `given` up to date, and returns a note for the tab. Only a click may run the script again. */
  follow(code: CodeNow, wasClicked: boolean): UdfTabNote | undefined;
}

const CHANGE_INPUT = { title: "Change Input", action: { action: "change" } } as const;

function frameOf({ call, side }: CodeNow): UdfCallFrame | undefined {
  return call?.frames[side];
}

function afterVariable(subject: Subject, { args, keys, steps, variable }: UdfCallFrame): Given {
  return { subject, args, keys, steps: steps.slice(variable?.after) };
}

function readFile(code: CodeNow): Given | undefined {
  const frame = frameOf(code);
  if (!frame?.file) return undefined;
  const { path, read, options } = frame.file;
  const file = fileSubject(Uri.file(path));
  return { ...frame, read, subject: { ...file, source: (own, work) => file.source({ ...options, ...own }, work) } };
}

/** The file that the code reads. */
export function fileInput(first: CodeNow): UdfTabInput | undefined {
  const given = readFile(first);
  return (
    given && {
      from: "file",
      given,
      follow(code) {
        const now = readFile(code);
        this.given = now ?? this.given;
        const text = `The input is out of date: this is still ${this.given.subject.name}, but the code no longer names a readable file.`;
        return now ? undefined : { text, isOld: true, link: CHANGE_INPUT };
      },
    }
  );
}

function kernelVariable(code: CodeNow): Given | undefined {
  const frame = frameOf(code);
  const variable = code.script.isNotebook ? code.live.find(({ name }) => name === frame?.variable?.name) : undefined;
  return frame && variable && afterVariable(variable, frame);
}

/** The call's variable in a notebook's kernel. */
export function kernelInput(first: CodeNow): UdfTabInput | undefined {
  const given = kernelVariable(first);
  let stamp = first.call?.stamp;
  return (
    given && {
      from: "kernel",
      given,
      follow(code, wasClicked) {
        // A kernel that is busy lists no variables, and may still hold this one.
        const now = kernelVariable({ ...code, live: [...code.live, this.given.subject] });
        this.given = now ?? this.given;
        const { name } = this.given.subject;
        if (wasClicked && now) stamp = code.call?.stamp;
        if (!now || stamp !== code.call?.stamp) {
          const text = `The input is out of date: the cells have changed since ${name} was fetched. Run them, and then Run Again.`;
          return { text, isOld: true };
        }
        // Nothing shows whether the edited cells have been run.
        const text = `The input is ${name} as it is now in the kernel. Run an edited cell for the edit to take effect.`;
        return stamp === first.call?.stamp ? undefined : { text };
      },
    }
  );
}

/** The call's exact frame and arguments if the script can be stopped there, otherwise the nearest variable. */
function runScript(code: CodeNow): (Given & { line: number }) | undefined {
  const { script, call, side } = code;
  const frame = frameOf(code);
  if (script.isNotebook || !call || !frame) return undefined;
  const { uri, listing } = script;
  const { variable, steps, keys } = frame;
  if (!call.ends) {
    const subject = variable && scriptSubject(uri, listing.text, variable.name, variable.line);
    return subject && { ...afterVariable(subject, frame), line: variable.line };
  }
  const udfCall: UdfCallPlace = { methodEnd: call.ends.method, udfEnd: call.ends.udf, side, computed: [] };
  const args = frame.args?.map((argument, place) => {
    if (typeof argument === "string" || udfCall.udfEnd === undefined) return argument;
    const column = `argument ${place + 1}`;
    udfCall.computed.push([place, column]);
    return { name: argument.name, value: { kind: "column" as const, path: [column] } };
  });
  const name = variable && variable.after === steps.length ? variable.name : "frame";
  return {
    subject: scriptSubject(uri, listing.text, name, call.line, udfCall),
    args,
    keys,
    steps: [],
    line: call.line,
  };
}

/** The button that runs the script to get its frame, if that is possible. */
export function scriptOffer(code: CodeNow): { title: string; detail: string } | undefined {
  const line = runScript(code)?.line;
  const name = basename(code.script.uri.fsPath);
  const detail = `Runs ${name} up to line ${line}. It may read or write data, or start jobs.`;
  return line === undefined ? undefined : { title: `Run ${name} to Line ${line}`, detail };
}

/** The frame that running the script gives. */
export function scriptInput(first: CodeNow): UdfTabInput | undefined {
  const given = runScript(first);
  let stamp = first.call?.stamp;
  return (
    given && {
      from: "script",
      given,
      follow(code, wasClicked) {
        const [now, offer] = [runScript(code), scriptOffer(code)];
        const name = basename(code.script.uri.fsPath);
        if (!now || !offer) {
          return {
            text: `The input is out of date: ${name} no longer makes this call.`,
            isOld: true,
            link: CHANGE_INPUT,
          };
        }
        // The same source keeps the script from running again, although its lines may have moved.
        if (stamp === code.call?.stamp)
          this.given = { ...this.given, subject: { ...this.given.subject, place: now.subject.place } };
        else if (wasClicked) [this.given, stamp] = [now, code.call?.stamp];
        const link = { ...offer, action: { action: "runScript" } } as const;
        return stamp === code.call?.stamp
          ? {
              text: `The input is saved from a run of ${name}. If the lines that create it change, Run Again fetches it again.`,
              link,
            }
          : {
              text: `The input is out of date: the lines or files that make it have changed since ${name} was run.`,
              isOld: true,
              link,
            };
      },
    }
  );
}

/** A source that the user picked. It may already include the code's steps, so they are applied only on request. */
export function chosenInput(subject: Subject, first: CodeNow, takesSteps = false): UdfTabInput {
  const givenBy = (code: CodeNow): Given => {
    const frame = frameOf(code) ?? { steps: [] };
    const { args, keys, steps } = subject.name === frame.variable?.name ? afterVariable(subject, frame) : frame;
    return { subject, args, keys, steps: takesSteps ? steps : stepsLeftOut(steps) };
  };
  return {
    from: "choice",
    given: givenBy(first),
    follow(code) {
      this.given = givenBy(code);
      if (takesSteps || this.given.steps.length === 0) return undefined;
      const link = { title: "Apply Them", action: { action: "takeSteps" } } as const;
      return { text: `${subject.name} is used as it is, without the steps in the code.`, link };
    },
  };
}
