import { commands, type ExtensionContext, ProgressLocation, Uri, ViewColumn, window, workspace } from "vscode";
import { COMPARE_SCHEMAS, type Comparand, type FrameChoice, LIST_FRAMES } from "../../engine/protocol";
import { chosenFile, type FileChoice, fileChoices } from "../data-files";
import type { Engine } from "../engine";
import { showFault } from "../faults";
import { section } from "../quick-pick";

const SCHEME = "framelens-schemas";

type Choice = FileChoice & { comparand?: Comparand };

async function listChoices(engine: Engine): Promise<Choice[]> {
  const uri = (window.activeNotebookEditor?.notebook ?? window.activeTextEditor?.document)?.uri.toString();
  const [frames, files] = await Promise.all([
    uri ? (await engine.start()).sendRequest<FrameChoice[]>(LIST_FRAMES, { uri }) : [],
    fileChoices(),
  ]);
  return [
    ...section(
      "Frames",
      frames.map(({ name, description, comparand }) => ({ label: name, description, comparand })),
    ),
    ...files,
  ];
}

async function pick(choices: Promise<Choice[]>, title: string): Promise<Comparand | undefined> {
  const choice = await window.showQuickPick(choices, {
    title,
    placeHolder: "Choose a frame or a file",
    matchOnDescription: true,
  });
  if (choice === undefined || choice.comparand) return choice?.comparand;
  const uri = await chosenFile(choice, title);
  return uri && { path: uri.fsPath };
}

export function activateCompare(context: ExtensionContext, engine: Engine): void {
  const texts = new Map<string, string>();
  let count = 0;
  const compare = async (): Promise<void> => {
    const choices = listChoices(engine);
    const before = await pick(choices, "Compare Schemas: Choose the First");
    const after = before && (await pick(choices, "Compare Schemas: Choose the Second"));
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
    commands.registerCommand("framelens.compareSchemas", () => compare().catch((error) => void showFault(error))),
  );
}
