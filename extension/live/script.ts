import { posix } from "node:path";
import { commands, type TextDocument, window } from "vscode";
import type { FrameAtCursor } from "../../engine/protocol";
import type { Subject } from "../inspector/subject";
import { pythonRemedies, requireTrust } from "../interpreter";

/** A frame in a script, once the user has agreed that the script be run as far as it. */
export async function scriptSubject(document: TextDocument, at: FrameAtCursor): Promise<Subject | undefined> {
  requireTrust();
  const { uri } = document;
  const { name, statement, assigns } = at;
  const [file, line] = [posix.basename(uri.path), statement.start.line + 1];
  // The text is kept, so that to try again runs what was agreed to, with the statement on the same line.
  const text = document.getText();
  const reach = assigns ? `to the end of line ${statement.end.line + 1}` : `until it reaches line ${line}`;
  const detail = `It runs in your Python interpreter ${reach}, and does all that it does on the way, such as writing files.`;
  if (!(await window.showWarningMessage(`Run ${file} to get ${name}?`, { modal: true, detail }, "Run")))
    return undefined;
  return {
    key: `script ${uri} ${name}`,
    name,
    place: `${file}:${line}`,
    resource: uri,
    rerunsCode: true,
    source() {
      requireTrust();
      return { kind: "live", in: "script", path: uri.fsPath, name, line, text, settingsPath: uri.fsPath };
    },
    remedies: (fault) =>
      fault === "script-failed" || fault === "python-ended"
        ? [{ title: "Show Its Output", run: () => commands.executeCommand("framelens.showLog") }]
        : pythonRemedies(fault),
  };
}
