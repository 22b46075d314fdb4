import { combine } from "../../forecast/code/combine";
import { withColumnCall } from "../../forecast/code/conversion-call";
import type { Fix } from "../../forecast/code/fix";
import { assignment, pythonDict } from "../../forecast/code/python";
import { toDdl } from "../../schema/ddl";
import { pythonString } from "../../schema/quoting";
import { knownSparkType, type SparkField, sparkField } from "../../schema/spark-type";
import { labelOf } from "../core/labels";
import type { SourceEdit } from "../core/problem";
import type { DataSource } from "../core/shape";
import { contains, type Site, textAt } from "../core/site";
import type { FixWriter } from "../core/trace";
import { CallEditor } from "./call-editor";
import { chainAfter, methodOf } from "./later-steps";

/** Writes the fixes of a read into the user's own call. */

export interface ReadCall {
  /** The method's name. */
  site: Site;
  /** The names of the columns that the call gives, by their places in the file. */
  names: ReadonlyMap<number, string>;
}

export interface SparkReadCall extends ReadCall {
  session: string | undefined;
  /** The schema that the call has now, or undefined where it cannot be written down. */
  fields: readonly SparkField[] | undefined;
  /** The fixes without which the rows do not have that schema. */
  quoting: Fix[];
  /** What the frame's columns lead back to, and the place in the file of each. */
  source: DataSource;
  places: readonly number[];
  hasInt96: boolean;
  /** Whether the call certainly has none of these keywords. */
  takes(keywords: readonly string[]): boolean;
}

type Seen = Parameters<FixWriter>[1];

/** Whether the call reads files of several schemas, as in a loop, so that no fix may list their columns. */
function readsSeveral({ site }: ReadCall, { readSchemas }: Seen): boolean {
  return new Set(readSchemas.filter((each) => each.site.start === site.start).map(({ schema }) => schema)).size > 1;
}

const SCHEMA_POSITIONS: Record<string, number> = { csv: 1, json: 1, load: 2 };

/** The half of a fix that comes after `toPandas()`, at each conversion that the column reaches unchanged. */
function atConversions(fix: Fix, read: SparkReadCall, seen: Seen): SourceEdit[] {
  const once = new Map(seen.conversions.filter(({ into }) => into === "pandas").map((each) => [each.site.start, each]));
  return [...once.values()].flatMap((conversion) => {
    const edits = conversion.columns.flatMap(({ lineage }, place) => {
      const source = lineage?.source === read.source ? read.places[lineage.column] : undefined;
      const edit = fix.edits?.find(({ at, after }) => after && at.source === source);
      return edit ? { ...edit, at: conversion.valuesAt(place) } : [];
    });
    return edits.length > 0 ? (conversion.write([{ edits }], seen)?.edits ?? []) : [];
  });
}

/** Where a Parquet file is read only to be converted, pandas can read it itself. */
function readInPandasInstead(editor: CallEditor, { site, hasInt96 }: SparkReadCall): SourceEdit[] | undefined {
  const [[next], [path, more]] = [chainAfter(site), editor.node.args];
  const plain = /^[\w.]+\.read\.parquet$/.test(textAt(editor.node.callee)) && path && !path.star && !more;
  // pandas would take the zone off INT96 instants.
  if (!plain || hasInt96 || !next || methodOf(next) !== "toPandas" || next.start !== editor.node.start)
    return undefined;
  editor.replace(next, `${editor.code("pd.read_parquet")}(${textAt(path.value)}, dtype_backend="pyarrow")`);
  return editor.edits();
}

export function sparkReadWriter(read: SparkReadCall): FixWriter {
  return (fixes, seen) => {
    const editor = CallEditor.at(read.site);
    const method = textAt(read.site);
    const declares = fixes.some((fix) => fix.readAsText?.length);
    const fix = combine(declares ? [...fixes, ...read.quoting] : fixes);
    if (editor === undefined || fix.rewritesText || !/^(?:csv|json|parquet|load)$/.test(method)) return undefined;
    // A keyword that comes out of `**` cannot be given again.
    if (
      editor.node.args.some(({ star }) => star === "**") &&
      !read.takes([...Object.keys(fix.readOptions ?? {}), ...(declares ? ["schema"] : [])])
    )
      return undefined;
    if (fix.direct) {
      const edits = readInPandasInstead(editor, read);
      return edits && { edits, done: fixes };
    }
    if ((declares || fix.edits?.length) && readsSeveral(read, seen)) return undefined;
    const options = { ...fix.readOptions };
    if (declares) {
      // Spark has no option for one column's type, so the whole schema is given.
      const texts = fix.readAsText?.map((place) => read.names.get(place));
      const fields = read.fields?.map((each) =>
        texts?.includes(each.name) ? sparkField(each.name, { kind: "string" }) : each,
      );
      if (!fields?.every(({ type }) => knownSparkType(type))) return undefined;
      options.schema = pythonString(toDdl(fields));
    }
    editor.setArguments(options, { schema: SCHEMA_POSITIONS[method] ?? -1 });
    const here = (fix.edits ?? []).filter(({ before, after }) => before && !after);
    editor.callAfter([...here.map((edit) => withColumnCall(edit)), ...(fix.steps?.("") ?? [])]);
    editor.setSettings(read.session, fix.conf ?? {});
    const edits = editor.edits();
    if (edits === undefined) return undefined;
    // Each conversion asks for the same import, which must come before the settings.
    const all = [...atConversions(fix, read, seen), ...edits];
    return { edits: [...new Map(all.map((edit) => [`${edit.site.start} ${edit.text}`, edit])).values()], done: fixes };
  };
}

export interface PandasReadCall extends ReadCall {
  /** Whether pandas labels the columns with integers. */
  numbered: boolean;
  /** Whether `dtype` is one dtype for all the columns. */
  oneDtype: boolean;
  /** Those that come out of a `**` too. Undefined where that may hold any. */
  keywords: readonly string[] | undefined;
  readableAgain: boolean;
}

/** Adds columns to `dtype`, and keeps what the user has put there. */
function setDtypes(
  editor: CallEditor,
  dtypes: [string, string][],
  read: PandasReadCall,
  written: Written,
): string | undefined {
  const old = editor.argument(-1, "dtype");
  const entries = (pairs: [string, string][]): string => editor.code(written(pythonDict(pairs))).slice(1, -1);
  if (old === undefined || textAt(old) === "None") return pythonDict(dtypes);
  if (old.type !== "dict") {
    const each = `dict.fromkeys([${[...read.names.values()].map((name) => (read.numbered ? name : pythonString(name))).join(", ")}], `;
    editor.replace({ ...old, end: old.start }, `{**${read.oneDtype ? editor.code(each) : ""}`);
    editor.replace({ ...old, start: old.end }, `${read.oneDtype ? ")" : ""}, ${entries(dtypes)}}`);
    return undefined;
  }
  const added = dtypes.filter(([name, dtype]) => {
    const entry = old.entries.findLast(({ key }) => key?.type === "constant" && labelOf(key.value) === name);
    if (entry) editor.replace(entry.value, editor.code(dtype));
    return entry === undefined;
  });
  const last = old.entries.at(-1)?.value;
  const at = last?.end ?? old.start + 1;
  if (added.length > 0) editor.replace({ ...old, start: at, end: at }, (last ? ", " : "") + entries(added));
  return undefined;
}

type Written = (code: string) => string;

/** No option of the usual JSON parser keeps such integers, and pyarrow's would change the other columns. */
function takeFromArrow(editor: CallEditor, columns: readonly string[], { keywords = [] }: PandasReadCall): boolean {
  const { source, end, callee } = editor.node;
  const path = editor.argument(0, "path_or_buf");
  const inPart = keywords.includes("nrows") || keywords.includes("chunksize");
  if (path === undefined || inPart || callee.type !== "attribute") return false;
  const read = `${textAt(callee)}(${textAt(path)}, lines=True, engine="pyarrow", dtype_backend="numpy_nullable")`;
  editor.replace(
    { source, start: end, end },
    assignment(columns.map((name) => [name, `${read}[${pythonString(name)}]`])),
  );
  return true;
}

export function pandasReadWriter(read: PandasReadCall): FixWriter {
  const written: Written = (code) => (read.numbered ? code.replace(/(?<=[{ ])"(\d+)":/g, "$1:") : code);
  return (fixes, seen) => {
    const editor = CallEditor.at(read.site);
    const skipping = fixes.filter((fix) => fix.direct && !(fix.readAgain && read.readableAgain));
    if (skipping.length > 0) {
      // The pandas read is replaced only where nothing but the conversion uses its frame.
      const around = seen.conversions.find(({ call, into }) => into === "spark" && contains(call, read.site));
      const edits = around?.write(skipping, seen)?.edits;
      return edits && { edits, done: fixes };
    }
    // What the conversion then needs, such as Arrow or another schema, is found by looking at the result.
    const fix = combine(fixes);
    const listsColumns = fix.readOptions?.na_values?.startsWith("{") || fix.readAgain;
    if (
      editor === undefined ||
      fix.rewritesText ||
      read.keywords === undefined ||
      (listsColumns && readsSeveral(read, seen))
    )
      return undefined;
    const again = fixes.flatMap((each) => each.readAgain ?? []).flatMap((place) => read.names.get(place) ?? []);
    if (again.length > 0 && !takeFromArrow(editor, again, read)) return undefined;
    const dtypes = [...read.names].flatMap(([place, name]): [string, string][] => {
      if (fix.readAsText?.includes(place)) return [[name, "str"]];
      return fix.readAsIntegers?.includes(place) ? [[name, '"Int64"']] : [];
    });
    const dtype = dtypes.length > 0 ? setDtypes(editor, dtypes, read, written) : undefined;
    const options = Object.entries({ ...fix.readOptions, ...(dtype && { dtype }) });
    // A keyword that comes out of `**` cannot be given again.
    if (options.some(([key]) => read.keywords?.includes(key) && !editor.argument(-1, key))) return undefined;
    editor.setArguments(Object.fromEntries(options.map(([key, code]) => [key, written(code)])));
    const edits = editor.edits();
    return edits && { edits, done: fixes };
  };
}
