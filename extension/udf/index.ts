import { commands, Uri, window, workspace } from "vscode";
import { type ListedUdf, UDF_PRINTED } from "../../engine/protocol";
import { requireTrust, showFault } from "../faults";
import type { Framelens } from "../framelens";
import { registerArgumentsCommand } from "../live/script-arguments";
import { Script } from "./script";
import { type UdfServices, UdfTab } from "./tab";

/** What a code lens passes. */
interface Target {
  uri: string;
  name: string;
  line: number;
}

/** The innermost function at the cursor. Prompts instead if it is not a UDF and the file has UDFs. */
async function whichUdf({ uri, listing: { udfs } }: Script): Promise<ListedUdf | undefined> {
  const editor = window.activeTextEditor;
  const line = editor?.selection.active.line ?? -1;
  const atCursor = udfs.findLast(
    ({ uri: holder, range }) =>
      holder === editor?.document.uri.toString() && range.start.line <= line && line <= range.end.line,
  );
  const certain = udfs.filter((udf) => udf.certain);
  if (atCursor && (atCursor.certain || certain.length === 0)) return atCursor;
  if (udfs.length === 0) throw new Error(`${workspace.asRelativePath(uri)} defines no function to run.`);
  if (atCursor === undefined && certain.length === 1) return certain[0];
  const items = [...certain, ...udfs.filter((udf) => !udf.certain)].map((udf) => ({
    label: udf.name,
    description: udf.certain ? udf.calledAs : "not used as a UDF in this file",
    udf,
  }));
  return (await window.showQuickPick(items, { title: "Run UDF", placeHolder: "The function to run" }))?.udf;
}

async function runUdf(services: UdfServices, target: Target | undefined): Promise<void> {
  requireTrust();
  const document = window.activeTextEditor?.document;
  const uri = target ? Uri.parse(target.uri) : document?.languageId === "python" ? document.uri : undefined;
  if (uri === undefined) throw new Error("Open the Python file that defines the UDF first.");
  const script = await Script.read(services.engine, uri);
  const udf = target ? script.find(target.name, target.line) : await whichUdf(script);
  if (udf === undefined) return;
  const isIt = (udfTab: UdfTab): boolean => udfTab.name === udf.name && udfTab.uri.toString() === script.uri.toString();
  await ([...services.udfTabs].find(isIt) ?? new UdfTab(services, script, udf.name, udf.line)).start(udf.line);
}

export function activateUdfs(framelens: Framelens): void {
  const { context, engine } = framelens;
  const services: UdfServices = {
    ...framelens,
    output: window.createOutputChannel("Framelens UDF"),
    udfTabs: new Set(),
  };
  const rerunAll = ({ uri }: { uri: Uri }): void => {
    for (const udfTab of services.udfTabs) if (udfTab.uri.toString() === uri.toString()) udfTab.saved();
  };
  engine.whenLoaded((client) =>
    client.onNotification(UDF_PRINTED, ({ udfTab, text }: { udfTab: number; text: string }) =>
      [...services.udfTabs].find(({ id }) => id === udfTab)?.print(text),
    ),
  );
  context.subscriptions.push(
    services.output,
    registerArgumentsCommand(),
    commands.registerCommand("framelens.runUdf", (target) =>
      runUdf(services, typeof target?.name === "string" ? target : undefined).catch((error) => void showFault(error)),
    ),
    workspace.onDidSaveTextDocument(rerunAll),
    workspace.onDidSaveNotebookDocument(rerunAll),
  );
}
