import {
  commands,
  type ExtensionContext,
  ProgressLocation,
  type QuickPickItem,
  QuickPickItemKind,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import { COMPARE_SCHEMAS, type Comparand, type FrameChoice, LIST_FRAMES, messageOf } from "../../engine/protocol";
import type { Engine } from "../engine";

const SCHEME = "framelens-schemas";
const DATA_FILES = "**/*.{parquet,csv,tsv,jsonl,ndjson,feather,arrow}";
const MAX_LISTED_FILES = 500;

/** An item with no comparand asks for one in a dialog. */
type Choice = QuickPickItem & { comparand?: Comparand; browse?: "file" | "folder" };

function section(label: string, choices: Choice[]): Choice[] {
  return choices.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...choices] : [];
}

async function listChoices(engine: Engine): Promise<Choice[]> {
  const uri = (window.activeNotebookEditor?.notebook ?? window.activeTextEditor?.document)?.uri.toString();
  const [frames, files] = await Promise.all([
    uri ? (await engine.start()).sendRequest<FrameChoice[]>(LIST_FRAMES, { uri }) : [],
    workspace.findFiles(DATA_FILES, "**/{node_modules,site-packages,.*}/**", MAX_LISTED_FILES),
  ]);
  const stored = files.map((file) => ({ label: workspace.asRelativePath(file), comparand: { path: file.fsPath } }));
  return [
    ...section(
      "Frames",
      frames.map(({ name, description, comparand }) => ({ label: name, description, comparand })),
    ),
    ...section(
      "Files",
      stored.sort((a, b) => a.label.localeCompare(b.label)),
    ),
    ...section("Elsewhere", [
      { label: "Another file…", browse: "file" },
      { label: "A folder of Parquet files…", browse: "folder" },
    ]),
  ];
}

async function pick(choices: Promise<Choice[]>, title: string): Promise<Comparand | undefined> {
  const choice = await window.showQuickPick(choices, {
    title,
    placeHolder: "A frame or a file",
    matchOnDescription: true,
  });
  if (choice?.browse === undefined) return choice?.comparand;
  const [uri] =
    (await window.showOpenDialog({
      title,
      canSelectFiles: choice.browse === "file",
      canSelectFolders: choice.browse === "folder",
    })) ?? [];
  return uri && { path: uri.fsPath };
}

export function activateCompare(context: ExtensionContext, engine: Engine): void {
  const texts = new Map<string, string>();
  let count = 0;
  const compare = async (): Promise<void> => {
    const choices = listChoices(engine);
    const before = await pick(choices, "Compare Schemas: the first");
    const after = before && (await pick(choices, "Compare Schemas: the second"));
    if (after === undefined) return;
    const text = await window.withProgress(
      { location: ProgressLocation.Window, title: "Comparing schemas" },
      async () => (await engine.start()).sendRequest<string>(COMPARE_SCHEMAS, { before, after }),
    );
    const uri = Uri.from({ scheme: SCHEME, path: `/Schemas ${++count}.diff` });
    texts.set(uri.path, text);
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside });
  };
  context.subscriptions.push(
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ path }) => texts.get(path),
    }),
    commands.registerCommand("framelens.compareSchemas", () =>
      compare().catch((error) => void window.showErrorMessage(messageOf(error))),
    ),
  );
}
