import { afterAll } from "vitest";
import { Revision } from "../../../engine/analysis/edits/text";
import { notebookOf } from "../../../engine/analysis/notebook";
import { completed, quickFixes } from "../../../engine/analysis/quick-fixes";
import { Workspace } from "../../../engine/server/language/workspace/workspace";
import { workspace } from "../../frames/helpers";

/** The analysis with real files behind it. Code is a script, or the cells of a notebook. */
export function withData() {
  const files = workspace();
  const opened = new Workspace();
  afterAll(() => opened.data.stop());
  const settled = async (source, settings) => {
    const layers = [{ origin: "choice" as const, settings: { driverZone: "UTC", sessionZone: "UTC", ...settings } }];
    const analysis = await opened.settled(source, { layers, root: files.folder, ignoredCodes: [] });
    await opened.data.release();
    if (analysis.faults.length > 0) throw analysis.faults[0];
    return analysis;
  };
  const sourceOf = (code: string | string[]) =>
    typeof code === "string" ? { path: files.place("job.py"), text: code } : notebookOf(files.place("job.ipynb"), code);

  /** Each diagnostic as `code column`, after a `?` where it is only possible. */
  const found = async (code: string | string[], settings = {}) =>
    (await settled(sourceOf(code), settings)).diagnostics.map(({ code, about = [], message }) =>
      `${message.startsWith("Possible") ? "?" : ""}${code} ${about.join()}`.trim(),
    );

  /** The code after the quick fix whose title starts so; undefined where there is none. */
  const fix = async (code: string | string[], title: string, settings = {}) => {
    const analysis = await settled(sourceOf(code), settings);
    const chosen = quickFixes(analysis.diagnostics, analysis).find((each) => each.title.startsWith(title));
    if (!chosen) return undefined;
    const edits = await completed(chosen, analysis, (source) => settled(source, settings));
    const { text, cells } = Revision.of(analysis.source).with(edits).source;
    return cells ? cells.map(({ start, end }) => text.slice(start, end)) : text;
  };
  return { files, found, fix };
}
