import {
  type CustomReadonlyEditorProvider,
  commands,
  type OpenDialogOptions,
  TabInputText,
  Uri,
  window,
  workspace,
} from "vscode";
import { contributes } from "../../package.json";
import type { Framelens } from "../framelens";
import { fileSubject } from "./file-subject";
import { PANEL_OPTIONS } from "./inspectors";

/** Binary formats open in the inspector by default, and text formats on request, so each has an editor of its own. */
const BINARY_EDITOR = "framelens.inspector";
const TEXT_EDITOR = "framelens.textInspector";

function extensionsOf(viewType: string): string[] {
  const selector = contributes.customEditors.find((editor) => editor.viewType === viewType)?.selector ?? [];
  return selector.map(({ filenamePattern }) => filenamePattern.slice("*.".length));
}

function hasExtensionOf(viewType: string, uri: Uri): boolean {
  return extensionsOf(viewType).some((extension) => uri.path.toLowerCase().endsWith(`.${extension}`));
}

async function inspect(uri: Uri | undefined): Promise<void> {
  if (uri === undefined) return;
  const viewType = hasExtensionOf(TEXT_EDITOR, uri) ? TEXT_EDITOR : BINARY_EDITOR;
  await commands.executeCommand("vscode.openWith", uri, viewType, { preview: false });
}

async function pick(options: OpenDialogOptions): Promise<Uri | undefined> {
  const defaultUri = workspace.workspaceFolders?.[0]?.uri;
  return (await window.showOpenDialog({ openLabel: "Inspect", defaultUri, ...options }))?.[0];
}

/** The data file that is open as text in the active editor, or else one that the user picks. */
async function chooseFile(): Promise<Uri | undefined> {
  const input = window.tabGroups.activeTabGroup.activeTab?.input;
  const shown = input instanceof TabInputText ? input.uri : undefined;
  // Most JSON files that are open hold settings, not records.
  if (shown && hasExtensionOf(TEXT_EDITOR, shown) && !shown.path.endsWith(".json")) return shown;
  const extensions = [BINARY_EDITOR, TEXT_EDITOR].flatMap(extensionsOf).map((each) => each.replace(/.*\./, ""));
  return pick({
    title: "Inspect a Data File",
    filters: { "Data files": [...new Set(extensions)], "All files": ["*"] },
  });
}

function asUri(argument: unknown): Uri | undefined {
  if (typeof argument === "string") return Uri.parse(argument, true);
  return argument instanceof Uri ? argument : undefined;
}

/** Registers the editors of data files, and their commands. */
export function activateInspector({ context, log, inspectors }: Framelens): void {
  const provider: CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor: ({ uri }, panel) => void inspectors.attach(fileSubject(uri), panel),
  };
  const options = { supportsMultipleEditorsPerDocument: true, webviewOptions: PANEL_OPTIONS };
  const tell = (name: "preview" | "export"): void => {
    if (inspectors.active) inspectors.active.post({ type: "command", name });
    else void window.showInformationMessage("Open a data file or a frame in the inspector first.");
  };
  context.subscriptions.push(
    commands.registerCommand("framelens.previewConversion", () => tell("preview")),
    commands.registerCommand("framelens.export", () => tell("export")),
    window.registerCustomEditorProvider(BINARY_EDITOR, provider, options),
    window.registerCustomEditorProvider(TEXT_EDITOR, provider, options),
    commands.registerCommand("framelens.inspect", async (uri) => inspect(asUri(uri) ?? (await chooseFile()))),
    commands.registerCommand("framelens.inspectFolder", async (uri) => {
      const title = "Inspect a Folder of Parquet Files";
      await inspect(asUri(uri) ?? (await pick({ title, canSelectFiles: false, canSelectFolders: true })));
    }),
    commands.registerCommand("framelens.showLog", () => log.show()),
  );
}
