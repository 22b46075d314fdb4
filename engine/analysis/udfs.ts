import { toDdl, typeToDdl } from "../schema/ddl";
import { knownSparkType } from "../schema/spark-type";
import type { Analysis } from "./analyse";
import { contains, type Site, textAt } from "./core/site";
import { positionAt } from "./lines";
import { type Attribute, ancestry, type Relation } from "./spark/plan/relation";
import { enclosing, extentOf } from "./syntax/enclosing";
import { parse } from "./syntax/parse";
import type { FunctionNode } from "./syntax/tree";
import type { UdfInput, UdfTrace } from "./trace";

/** The UDFs of a source, and what their calls say of how to try them. */

export interface UdfFrame {
  /** Undefined where any is computed in the call. For a function of frames, the columns that the frame has. */
  args?: string[];
  keys?: string[];
  /** The file that holds all of those as they are. Unless `whole`, the code gives the function only some of its rows. */
  file?: { path: string; whole: boolean; types: Record<string, string> };
  /** The variable that holds the frame, and the statement that assigns it. */
  variable?: { name: string; statement: Site };
}

export interface UdfUse {
  site: Site;
  frames: UdfFrame[];
}

export interface FoundUdf {
  /** What a `def` or an assignment calls it, or `Class.method`. */
  name: string;
  /** Its definition, decorators included. */
  site: Site;
  /** The line of its `def` or assignment, from 1. */
  line: number;
  /** These two are given for a function that is no UDF by itself. */
  kind?: "plain" | "scalar" | "iterator" | "aggregate" | "cogrouped" | NonNullable<UdfTrace["method"]>;
  returns?: string;
  /** The type that a UDF is declared with, where reading the code shows it. */
  declared?: string;
  /** How Spark calls it, where the code shows that. */
  calledAs?: FoundUdf["kind"];
  /** Those that have no default; undefined where it takes any number. */
  parameters?: string[];
  /** False for a function that the code never gives to Spark. */
  certain: boolean;
  uses: UdfUse[];
}

type Named = Omit<FoundUdf, "certain" | "uses">;

const KINDS: Record<string, FoundUdf["kind"]> = {
  row: "plain",
  series: "scalar",
  iterator: "iterator",
  aggregate: "aggregate",
  groupedMap: "applyInPandas",
};

function definedAs(name: string, statement: Site, extent = statement): Named {
  return { name, site: extent, line: positionAt(statement.source, statement.start).line + 1 };
}

/** The variable that gets this expression, or what a method of it gives. */
function assignedName(site: Site): Named | undefined {
  const statement = enclosing(parse(site.source), site.start).findLast(({ type }) => type === "assign");
  if (statement?.type !== "assign" || statement.value?.start !== site.start) return undefined;
  const [target] = statement.targets;
  const rest = site.source.text.slice(site.end, statement.end);
  return target?.type === "name" && !rest.startsWith("(") ? definedAs(target.id, statement) : undefined;
}

function ownName({ name, site }: UdfTrace["function"]): Named | undefined {
  if (name === "<lambda>") return assignedName(site);
  const path = enclosing(parse(site.source), site.start);
  const [owner, node] = [path.at(-2), path.at(-1)];
  return definedAs(owner?.type === "class" ? `${owner.name}.${name}` : name, site, node && extentOf(node));
}

function named({ function: target, definition, returns }: UdfTrace, kind: FoundUdf["kind"]): Named | undefined {
  const own = ownName(target);
  if (definition === undefined) {
    const ddl = returns?.every(({ type }) => knownSparkType(type)) ? toDdl(returns) : undefined;
    return own && { ...own, kind, returns: ddl };
  }
  const { site, type } = definition;
  if (target.decorators.some((decorator) => contains(decorator, site))) return own;
  const stated = { kind, returns: knownSparkType(type) ? typeToDdl(type) : undefined };
  return assignedName(site) ?? (own && { ...own, ...stated });
}

function requiredOf({ parameters }: FunctionNode): string[] | undefined {
  if (parameters.some(({ kind }) => kind === "*")) return undefined;
  return parameters.filter(({ kind, initial }) => kind === "plain" && initial === undefined).map(({ name }) => name);
}

function signatureOf({
  function: { site },
  definition,
  method,
  inputs,
}: UdfTrace): Pick<FoundUdf, "calledAs" | "parameters"> {
  const node = enclosing(parse(site.source), site.start).findLast(({ type }) => type === "function");
  const calledAs = definition ? KINDS[definition.kind] : inputs.length > 1 ? "cogrouped" : method;
  return { calledAs, parameters: node?.type === "function" ? requiredOf(node) : undefined };
}

function fileOf(frame: Relation, columns: readonly Attribute[]): UdfFrame["file"] {
  const source = columns[0]?.lineage?.source;
  if (source?.path === undefined) return undefined;
  const read = [...ancestry(frame)].filter(({ inputs }) => !inputs?.length).flatMap((root) => root.columns);
  const isAsRead = ({ name, lineage }: Attribute): boolean =>
    lineage?.source === source &&
    read.some(
      (each) => each.name === name && each.lineage?.source === source && each.lineage.column === lineage.column,
    );
  if (!columns.every(isAsRead)) return undefined;
  const types = columns.filter(({ type }) => knownSparkType(type)).map(({ name, type }) => [name, typeToDdl(type)]);
  const whole = columns.every(({ lineage }) => lineage?.holds === "all");
  return { path: source.path, whole, types: Object.fromEntries(types) };
}

/** The nearest frame on the way here that has a name and holds these columns. */
function variableOf({ assignments }: Analysis, frame: Relation, columns: readonly Attribute[]): UdfFrame["variable"] {
  for (const step of ancestry(frame)) {
    if (!columns.every(({ attribute }) => step.columns.some((each) => each.attribute === attribute))) continue;
    const found = assignments.find(({ view }) => view?.shape === step);
    if (found) return { name: textAt(found.target), statement: found.statement };
  }
  return undefined;
}

function describeInput(analysis: Analysis, { frame, args, keys }: UdfInput): UdfFrame {
  const given = args ?? (frame.complete ? frame.columns : [undefined]);
  const needed = [...given, ...(keys ?? [])];
  const known = needed.filter((column) => column !== undefined);
  const namesOf = (columns: readonly (Attribute | undefined)[] | undefined): string[] | undefined =>
    columns?.every((column) => column !== undefined) ? columns.map(({ name }) => name) : undefined;
  return {
    args: namesOf(given),
    keys: namesOf(keys),
    file: known.length === needed.length ? fileOf(frame, known) : undefined,
    variable: variableOf(analysis, frame, known),
  };
}

function declaredType({ udfs }: Analysis, { site }: FoundUdf): string | undefined {
  const types = udfs.flatMap(({ definition }) =>
    definition && contains(site, definition.site) ? definition.type : [],
  );
  const [ddl, ...others] = new Set(types.map((type) => knownSparkType(type) && typeToDdl(type)));
  return ddl && others.length === 0 ? ddl : undefined;
}

/** In the order of the text, each with its calls. Other functions of the module are listed too, as not `certain`. */
export function udfsOf(analysis: Analysis): FoundUdf[] {
  const found = new Map<number, FoundUdf>();
  for (const trace of analysis.udfs) {
    const signature = signatureOf(trace);
    const name = named(trace, signature.calledAs);
    if (name === undefined) continue;
    const udf = found.get(name.site.start) ?? { ...name, ...signature, certain: true, uses: [] };
    found.set(name.site.start, udf);
    if (trace.inputs.length === 0 || udf.uses.some(({ site }) => site.start === trace.site.start)) continue;
    udf.uses.push({ site: trace.site, frames: trace.inputs.map((input) => describeInput(analysis, input)) });
  }
  for (const node of parse(analysis.source).body) {
    const site = extentOf(node);
    if (node.type !== "function" || found.has(site.start)) continue;
    found.set(site.start, {
      ...definedAs(node.name, node, site),
      parameters: requiredOf(node),
      certain: false,
      uses: [],
    });
  }
  for (const udf of found.values()) if (udf.certain) udf.declared = declaredType(analysis, udf);
  return [...found.values()].sort((a, b) => a.site.start - b.site.start);
}
