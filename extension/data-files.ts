import { type QuickPickItem, type Uri, window, workspace } from "vscode";
import { DATA_EXTENSIONS } from "../engine/protocol";
import { section, withoutIcons } from "./quick-pick";

// Most .json files are settings.
const DATA_FILES = `**/*.{${DATA_EXTENSIONS.filter((extension) => extension !== "json")}}`;
const MAX_LISTED_FILES = 500;

/** An item with `browse` asks for its file in a dialog. */
export type FileChoice = QuickPickItem & { uri?: Uri; browse?: "file" | "folder" };

/** Quick pick items for the workspace's data files, and for browsing to any other file or folder. */
export async function fileChoices(): Promise<FileChoice[]> {
  const files = await workspace.findFiles(DATA_FILES, "**/{node_modules,site-packages,.*}/**", MAX_LISTED_FILES);
  const stored = files.map((uri) => ({ label: withoutIcons(workspace.asRelativePath(uri)), uri }));
  return [
    ...section(
      "Files",
      stored.sort((a, b) => a.label.localeCompare(b.label)),
    ),
    ...section<FileChoice>("Elsewhere", [
      { label: "Another file…", browse: "file" },
      { label: "A folder…", browse: "folder" },
    ]),
  ];
}

export async function chosenFile({ uri, browse }: FileChoice, title: string): Promise<Uri | undefined> {
  if (browse === undefined) return uri;
  const options = { title, canSelectFiles: browse === "file", canSelectFolders: browse === "folder" };
  return (await window.showOpenDialog(options))?.[0];
}
