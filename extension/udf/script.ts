import { Range, Uri, WorkspaceEdit, workspace } from "vscode";
import { LIST_UDFS, type ListedCall, type ListedUdf, type UdfFunction, type UdfListing } from "../../engine/protocol";
import type { Engine } from "../engine";

/** A Python file or a notebook, as it stands now, with its UDFs. */
export class Script {
  private constructor(
    /** The file's or the notebook's. */
    readonly uri: Uri,
    readonly listing: UdfListing,
    private readonly isSaved: boolean,
  ) {}

  /** `uri` is that of a file, a notebook or a cell. */
  static async read(engine: Engine, uri: Uri): Promise<Script> {
    const isIt = (other: { uri: Uri }): boolean => other.uri.toString() === uri.toString();
    const notebook = workspace.notebookDocuments.find(
      (each) => isIt(each) || each.getCells().some(({ document }) => isIt(document)),
    );
    // The engine reads only what is open, and the user may have closed it since the last run.
    const document =
      notebook ??
      (await (uri.path.endsWith(".ipynb") ? workspace.openNotebookDocument(uri) : workspace.openTextDocument(uri)));
    const client = await engine.start();
    const listing = await client.sendRequest<UdfListing | null>(LIST_UDFS, { uri: document.uri.toString() });
    if (listing === null) throw new Error(`${workspace.asRelativePath(document.uri)} is not open as Python.`);
    return new Script(document.uri, listing, !document.isDirty && document.uri.scheme === "file");
  }

  get isNotebook(): boolean {
    return this.listing.cells !== null;
  }

  /** Edits move definitions, so this finds the nearest one with the name. */
  find(name: string, line: number): ListedUdf {
    const distance = (udf: ListedUdf): number => Math.abs(udf.line - line);
    const [found] = this.listing.udfs.filter((udf) => udf.name === name).sort((a, b) => distance(a) - distance(b));
    if (found === undefined) throw new Error(`${workspace.asRelativePath(this.uri)} no longer defines ${name}.`);
    return found;
  }

  functionOf({ name, line }: ListedUdf): UdfFunction {
    const text = this.isSaved && !this.isNotebook ? undefined : this.listing.text;
    return { file: this.uri.fsPath, name, line, text };
  }

  async edit(edits: NonNullable<ListedCall["fix"]>["edits"]): Promise<void> {
    const change = new WorkspaceEdit();
    for (const { uri, range, text } of edits) {
      const { start, end } = range;
      change.replace(Uri.parse(uri), new Range(start.line, start.character, end.line, end.character), text);
    }
    await workspace.applyEdit(change);
  }

  /** Finds the code on a line that Python reported. In a notebook, line numbers run through all cells. */
  async locate(file: string, line: number): Promise<{ uri: Uri; range: Range }> {
    const isOwn = file === this.uri.fsPath;
    const cell = isOwn ? this.listing.cells?.findLast((each) => each.line <= line) : undefined;
    const uri = cell ? Uri.parse(cell.uri) : isOwn ? this.uri : Uri.file(file);
    const document = await workspace.openTextDocument(uri);
    const text = document.lineAt(Math.max(0, Math.min(line - (cell?.line ?? 1), document.lineCount - 1)));
    const start = text.range.start.translate(0, text.firstNonWhitespaceCharacterIndex);
    return { uri, range: new Range(start, text.range.end) };
  }
}
