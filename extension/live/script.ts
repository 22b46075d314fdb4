import { posix } from "node:path";
import { type TextDocument, type Uri, window } from "vscode";
import type { FrameAtCursor, UdfCallPlace } from "../../engine/protocol";
import { commandAction, pythonActions, requireTrust } from "../faults";
import type { Subject } from "../inspector/subject";
import { scriptArguments, setArgumentsAction } from "./script-arguments";

/**
 * A frame that only running a script as far as `line` can give. The text is kept, so that Try Again runs what the
 * user agreed to, with the statement on the same line.
 */
export function scriptSubject(uri: Uri, text: string, name: string, line: number, udfCall?: UdfCallPlace): Subject {
  return {
    key: `script ${uri} ${name}`,
    name,
    place: `${posix.basename(uri.path)}:${line}`,
    resource: uri,
    rerunsCode: true,
    source() {
      requireTrust();
      const [path, args] = [uri.fsPath, scriptArguments(uri)];
      return { kind: "live", in: "script", path, name, line, text, args, udfCall, settingsPath: path };
    },
    recoveryActions: (fault) =>
      fault === "script-failed" || fault === "python-ended"
        ? [commandAction("Show Its Output", "framelens.showLog"), setArgumentsAction(uri)]
        : pythonActions(fault),
  };
}

/** The frame at the cursor, once the user has agreed that the script be run as far as it. */
export async function askToRun(document: TextDocument, at: FrameAtCursor): Promise<Subject | undefined> {
  requireTrust();
  const { name, statement, assigns } = at;
  const line = statement.start.line + 1;
  const subject = scriptSubject(document.uri, document.getText(), name, line);
  const question = `Run ${posix.basename(document.uri.path)} to get ${name}?`;
  const reach = assigns ? `to the end of line ${statement.end.line + 1}` : `until it reaches line ${line}`;
  const detail = `It runs in your Python interpreter ${reach}, with all its side effects, such as writing files.`;
  return (await window.showWarningMessage(question, { modal: true, detail }, "Run")) ? subject : undefined;
}
