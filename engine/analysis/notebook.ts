import type { PythonSource } from "./core/site";

export interface NotebookCell {
  /** Its place among all the notebook's cells, from 1. */
  number: number;
  start: number;
  end: number;
}

export interface Notebook extends PythonSource {
  readonly cells: readonly NotebookCell[];
}

/** Cell magics whose body is Python that runs in the notebook's own namespace. */
const PYTHON_MAGICS = /^%%(?:time|capture|prun|pyspark|spark)\b/;
/** Databricks and Zeppelin switch a cell's language with a single sign. */
const OTHER_LANGUAGE = /^(?:%%|%(?:sql|md|md-sandbox|sh|scala|r|fs)[ \t]*(?:[\r\n]|$))/;

export function isNotebook(source: PythonSource): source is Notebook {
  return source.cells !== undefined;
}

/** Joins the cells that hold Python, in order. `texts` has null for a cell that is not code. */
export function notebookOf(path: string, texts: readonly (string | null)[]): Notebook {
  const cells: NotebookCell[] = [];
  let text = "";
  for (const [index, cell] of texts.entries()) {
    const opening = cell?.trimStart() ?? "";
    if (cell === null || (OTHER_LANGUAGE.test(opening) && !PYTHON_MAGICS.test(opening))) continue;
    cells.push({ number: index + 1, start: text.length, end: text.length + cell.length });
    // A cell that ends in a carriage return must not join the next line break.
    text += cell.endsWith("\r") ? `${cell} \n` : `${cell}\n`;
  }
  return { path, text, cells };
}

/** Reads the text of an `.ipynb` file. Undefined where it is no notebook. */
export function parseNotebook(path: string, json: string): Notebook | undefined {
  let document: { cells?: unknown; metadata?: { kernelspec?: { language?: unknown } } } | null;
  try {
    document = JSON.parse(json);
  } catch {
    return undefined;
  }
  if (!Array.isArray(document?.cells)) return undefined;
  const python = /python/i.test(String(document.metadata?.kernelspec?.language ?? "python"));
  const texts = document.cells.map((cell: { cell_type?: unknown; source?: unknown } | null) =>
    python && cell?.cell_type === "code" ? [cell.source ?? ""].flat().join("") : null,
  );
  return notebookOf(path, texts);
}
