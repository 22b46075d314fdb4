import { join } from "node:path";
import {
  type Connection,
  type Location,
  NotebookCellKind,
  type NotebookDocument,
  NotebookDocuments,
  type Position,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { PythonSource, Site } from "../../analysis/core/site";
import { placeAt } from "../../analysis/lines";
import { notebookOf } from "../../analysis/notebook";

/** A file, or a whole notebook, at one version. */
export class Unit {
  constructor(
    readonly uri: string,
    readonly source: PythonSource,
    /** The file or the cells, each with the offset at which it starts in the source. */
    readonly parts: readonly { document: TextDocument; start: number; cell?: number }[],
  ) {}

  offsetAt(uri: string, position: Position): number | undefined {
    const part = this.parts.find(({ document }) => document.uri === uri);
    return part && part.start + part.document.offsetAt(position);
  }

  /** Where a site is, in this unit or in another file. */
  locate({ source, start, end }: Site): Location {
    const [{ cell, ...from }, { cell: _, ...to }] = [placeAt(source, start), placeAt(source, end)];
    const part = source === this.source ? this.parts.find((each) => each.cell === cell) : undefined;
    return { uri: part?.document.uri ?? URI.file(source.path).toString(), range: { start: from, end: to } };
  }
}

/** Untitled and virtual documents have no folder of their own, and so look for files in the workspace alone. */
function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? parsed.fsPath : join(URI.file("/").fsPath, parsed.scheme, parsed.path);
}

/** The library's own event is silent when cells only move, which changes what a notebook means. */
function afterNotebookChanges(connection: Connection, listener: (uri: string) => void): Connection {
  const original = connection.notebooks.synchronization;
  const synchronization: typeof original = {
    ...original,
    onDidChangeNotebookDocument: (handler) =>
      original.onDidChangeNotebookDocument(async (params) => {
        await handler(params);
        listener(params.notebookDocument.uri);
      }),
  };
  return { ...connection, notebooks: { ...connection.notebooks, synchronization } };
}

/** The open Python files and notebooks. */
export class Documents {
  private readonly texts = new TextDocuments(TextDocument);
  private readonly notebooks = new NotebookDocuments(TextDocument);
  private readonly units = new Map<string, Unit>();

  /** `onChange` is given the unit that is out of date and the one that replaces it, where there are such. */
  constructor(connection: Connection, onChange: (old: Unit | undefined, now: Unit | undefined) => void) {
    const replace = (uri: string, now: Unit | undefined): void => {
      const old = this.units.get(uri);
      if (now) this.units.set(uri, now);
      else this.units.delete(uri);
      onChange(old, now);
    };
    this.texts.onDidChangeContent(({ document }) => {
      const source = { path: pathOf(document.uri), text: document.getText() };
      if (/python/i.test(document.languageId) || source.path.endsWith(".py")) {
        replace(document.uri, new Unit(document.uri, source, [{ document, start: 0 }]));
      }
    });
    this.texts.onDidClose(({ document }) => replace(document.uri, undefined));
    this.notebooks.onDidOpen((notebook) => replace(notebook.uri, this.unitOf(notebook)));

    this.notebooks.onDidClose((notebook) => replace(notebook.uri, undefined));
    this.texts.listen(connection);
    this.notebooks.listen(
      afterNotebookChanges(connection, (uri) => {
        const notebook = this.notebooks.getNotebookDocument(uri);
        if (notebook) replace(uri, this.unitOf(notebook));
      }),
    );
  }

  all(): Unit[] {
    return [...this.units.values()];
  }

  /** By the URI of a file, a notebook or one of its cells. */
  find(uri: string): Unit | undefined {
    return this.units.get(this.notebooks.findNotebookDocumentForCell(uri)?.uri ?? uri);
  }

  private unitOf(notebook: NotebookDocument): Unit {
    const documents = notebook.cells.map((cell) =>
      cell.kind === NotebookCellKind.Code ? this.notebooks.getCellTextDocument(cell) : undefined,
    );
    const texts = documents.map((document) => (document?.languageId === "python" ? document.getText() : null));
    const source = notebookOf(pathOf(notebook.uri), texts);
    const parts = source.cells.flatMap(({ number, start }) => {
      const document = documents[number - 1];
      return document ? { document, start, cell: number } : [];
    });
    return new Unit(notebook.uri, source, parts);
  }
}
