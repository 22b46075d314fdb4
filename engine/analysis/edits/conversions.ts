import { combine, settingsOf } from "../../forecast/code/combine";
import {
  type CodeContext,
  editedColumn,
  schemaArgument,
  withColumnCall,
  withRequired,
} from "../../forecast/code/conversion-call";
import type { Edit, Fix } from "../../forecast/code/fix";
import { assignment, pythonDict } from "../../forecast/code/python";
import { distinctNames, repeatsIn } from "../../forecast/names";
import { categoryOrderLost } from "../../forecast/rules/category-order-lost";
import { schemaByPosition } from "../../forecast/rules/schema-by-position";
import { toDdl } from "../../schema/ddl";
import { pythonList, pythonString } from "../../schema/quoting";
import { knownSparkType, type SparkField, sparkField, UNKNOWN } from "../../schema/spark-type";
import type { SourceEdit as TextEdit } from "../core/problem";
import { type Site, textAt } from "../core/site";
import type { ConversionCall, FixWriter } from "../core/trace";
import { CallEditor } from "./call-editor";

/** Writes a forecast's fixes into the user's own `toPandas()` or `createDataFrame()`. */

export interface EditedCall {
  /** The method's name. */
  site: Site;
  session: string | undefined;
  codeContext: CodeContext;
  /** The levels of a pandas index, with the types that they would have as columns in Spark. */
  index?: () => SparkField[];
  direct?: () => TextEdit[] | undefined;
}

/** The parameter of the generated lambdas. With them, the frame needs no variable. */
const FRAME = "pdf";

type Change = [column: string, rewrite: (series: string) => string];

/** Changes columns of a pandas frame, and leaves the frame that it is called on as it is. */
function pandasCalls(changes: readonly Change[]): string[] {
  const dtypeOf = ([, rewrite]: Change): string | undefined => /^\.astype\(("[^"]*")\)$/.exec(rewrite(""))?.[1];
  const casts = changes.flatMap((change): [string, string][] => {
    const dtype = dtypeOf(change);
    return dtype ? [[change[0], dtype]] : [];
  });
  const others = changes
    .filter((change) => !dtypeOf(change))
    .map(([name, rewrite]): [string, string] => [
      name,
      `lambda ${FRAME}: ${rewrite(`${FRAME}[${pythonString(name)}]`)}`,
    ]);
  return [
    ...(casts.length > 0 ? [`.astype(${pythonDict(casts)})`] : []),
    ...(others.length > 0 ? [assignment(others)] : []),
  ];
}

/** The frames that one call converts, as when it stands in a function that is called several times. */
class Frames {
  constructor(
    private readonly codeContext: CodeContext,
    private readonly all: readonly ConversionCall[],
  ) {}

  private get own(): readonly { name: string }[] {
    return this.codeContext.request.schema.columns;
  }

  private typeIn({ schema }: ConversionCall, name: string): string | undefined {
    const column = schema.columns.find((each) => each.name === name);
    return column && "type" in column ? JSON.stringify(column.type) : undefined;
  }

  get alike(): boolean {
    const names = (columns: readonly { name: string }[]): string => JSON.stringify(columns.map(({ name }) => name));
    return (
      this.all.every(({ schema }) => names(schema.columns) === names(this.own)) &&
      this.own.every(({ name }) => !this.clashes(name))
    );
  }

  lacks(name: string): boolean {
    return this.all.some((each) => this.typeIn(each, name) === undefined);
  }

  /** Whether the name may stand for a column of another type, which the edit would damage. */
  clashes(name: string): boolean {
    const types = new Set(this.all.map((each) => this.typeIn(each, name) ?? (each.complete ? "none" : "unknown")));
    types.delete("none");
    return types.size > 1;
  }

  /** Makes a call only on the frames that have the column. */
  guarded(name: string, call: string, method: "transform" | "pipe"): string {
    const frame = method === "pipe" ? FRAME : "df";
    const choice = `${frame}${call} if ${pythonString(name)} in ${frame}.columns else ${frame}`;
    return this.lacks(name) ? `.${method}(lambda ${frame}: ${choice})` : call;
  }

  pandasCalls(changes: readonly Change[]): string[] {
    const partial = changes.filter(([name]) => this.lacks(name));
    return [
      ...pandasCalls(changes.filter((change) => !partial.includes(change))),
      ...partial.map((change) => this.guarded(change[0], pandasCalls([change]).join(""), "pipe")),
    ];
  }
}

function changesBy(edits: readonly Edit[], stage: "before" | "after", nameOf: (edit: Edit) => string): Change[] {
  return edits.flatMap((edit): Change[] => {
    const rewrite = edit[stage];
    return rewrite ? [[nameOf(edit), rewrite]] : [];
  });
}

/** A column that shares its name cannot be picked, so the repeats get names of their own first. */
function naming(edits: readonly Edit[], { request }: CodeContext, ignoreCase: boolean) {
  const names = request.schema.columns.map(({ name }) => name);
  const fold = (name: string): string => (ignoreCase ? name.toLowerCase() : name);
  const repeated = new Set(repeatsIn(names, ignoreCase).map((place) => fold(names[place] ?? "")));
  const renamed = edits.some(({ at }) => repeated.has(fold(at.column))) ? distinctNames(names) : undefined;
  return { renamed, nameOf: ({ at }: Edit): string => renamed?.[at.source] ?? at.column };
}

function editToPandas(editor: CallEditor, fix: Fix, { codeContext, site }: EditedCall, frames: Frames): boolean {
  const edits = fix.edits ?? [];
  const steps = fix.steps?.("") ?? [];
  const { renamed, nameOf } = naming(edits, codeContext, true);
  if ((renamed || steps.some((step) => step.startsWith(".toDF"))) && !frames.alike) return false;
  const before = edits.filter((edit) => edit.before);
  if (textAt(site) === "to_pandas") {
    const inSpark = (edit: Edit): Change => [
      nameOf(edit),
      (series) => `${series}.spark.transform(lambda column: ${editedColumn(edit, "column")})`,
    ];
    const samples = steps.map((step) =>
      step.replace(/^\.sample\(fraction=(.*), seed=/, ".sample(frac=$1, random_state="),
    );
    if (renamed) return false;
    editor.callBefore([...before.flatMap((edit) => frames.pandasCalls([inSpark(edit)])), ...samples]);
  } else {
    const rename = renamed ? [`.toDF(*${pythonList(renamed)})`] : [];
    const calls = before.map((edit) => frames.guarded(edit.at.column, withColumnCall(edit, nameOf(edit)), "transform"));
    editor.callBefore([...rename, ...calls, ...steps.filter((step) => !rename.includes(step))]);
  }
  editor.callAfter(frames.pandasCalls(changesBy(edits, "after", nameOf)));
  return true;
}

/** The schema that the user wrote, after steps that add or rename columns. */
function retargeted(fix: Fix, { codeContext, index }: EditedCall): string | undefined {
  const { target = [] } = codeContext.request;
  const given = target.map((field) => (typeof field === "string" ? sparkField(field, UNKNOWN) : field));
  const fields = fix.retarget?.(given, index?.() ?? []) ?? given;
  if (typeof target[0] === "string") return pythonList(fields.map(({ name }) => name));
  return fields.every(({ type }) => knownSparkType(type)) ? pythonString(toDdl(fields)) : undefined;
}

function editToSpark(editor: CallEditor, fix: Fix, call: EditedCall, frames: Frames, reshapes: boolean): boolean {
  const { codeContext } = call;
  const edits = fix.edits ?? [];
  const { renamed, nameOf } = naming(
    edits.filter((edit) => edit.before),
    codeContext,
    false,
  );
  const changes = changesBy(edits, "before", nameOf);
  const steps = (fix.steps?.(FRAME) ?? []).map((step, place) =>
    step === fix.steps?.("")[place] ? step : `.pipe(lambda ${FRAME}: ${FRAME}${step})`,
  );
  const old = schemaArgument({}, codeContext);
  const schema = reshapes ? old && retargeted(fix, call) : schemaArgument(fix, codeContext);
  if (schema === undefined && (reshapes ? old !== undefined : edits.some((edit) => edit.needsSchema))) return false;
  if ((schema !== old || reshapes || renamed) && !frames.alike) return false;
  editor.callOn(editor.argument(0, "data"), [
    ...(renamed ? [`.set_axis(${pythonList(renamed)}, axis=1)`] : []),
    // Such a label may be an integer, which Spark makes text anyway.
    ...(changes.some(([name]) => /^\d+$/.test(name)) ? [".rename(columns=str)"] : []),
    ...frames.pandasCalls(changes),
    ...steps,
  ]);
  if (schema !== old) editor.setArguments({ schema: schema ?? "None" }, { schema: 1 });
  return true;
}

/** A schema lists the columns, so a fix that changes them goes first, and the others follow in a round of their own. */
function goingFirst(fixes: readonly Fix[], codeContext: CodeContext): Fix[] | undefined {
  const { drafts } = codeContext.conversion;
  const reshaping = fixes.filter((fix) => fix.retarget);
  if (reshaping.length > 0) return reshaping;
  // Once the column is no longer categorical, no later round would report its lost order.
  const rewritten = (withRequired(fixes, codeContext).edits ?? []).flatMap(({ at, before }) =>
    before ? at.source : [],
  );
  const ranks = drafts.filter(({ rule, at }) => rule === categoryOrderLost.doc && rewritten.includes(at?.source ?? -1));
  if (ranks.length > 0) return ranks.flatMap(({ fix }) => fix ?? []);
  // A type may be right, and only matched with the wrong column.
  const reordering = drafts.find(({ rule }) => rule === schemaByPosition.doc)?.fix;
  const retypes = fixes.some((fix) => fix.target !== undefined || fix.edits?.some(({ type }) => type));
  return reordering?.target && retypes ? [reordering] : undefined;
}

export function conversionWriter(call: EditedCall): FixWriter {
  const { site, codeContext, session } = call;
  return (fixes, { conversions }) => {
    const editor = CallEditor.at(site);
    const skipping = fixes.filter((fix) => fix.direct);
    if (skipping.length > 0) {
      for (const { site, text } of call.direct?.() ?? []) editor?.replace(site, text);
      editor?.setSettings(session, combine(skipping).conf ?? {});
      const edits = call.direct?.() && editor?.edits();
      return edits && { edits, done: fixes };
    }
    const first = goingFirst(fixes, codeContext);
    const fix = first ? combine(first) : withRequired(fixes, codeContext);
    const frames = new Frames(
      codeContext,
      conversions.filter((each) => each.site.start === site.start),
    );
    if (editor === undefined || fix.direct || fix.edits?.some(({ at }) => frames.clashes(at.column))) return undefined;
    const written =
      codeContext.request.to === "pandas"
        ? editToPandas(editor, fix, call, frames)
        : editToSpark(editor, fix, call, frames, first?.some((each) => each.retarget) === true);
    editor.setSettings(session, settingsOf(fix, codeContext.request.profile));
    const edits = written ? editor.edits() : undefined;
    return edits && { edits, done: first ?? fixes };
  };
}
