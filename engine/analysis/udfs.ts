import { toDdl, typeToDdl } from "../schema/ddl";
import { knownSparkType } from "../schema/spark-type";
import type { Analysis } from "./analyse";
import { contains, type Site, textAt } from "./core/site";
import { positionAt } from "./lines";
import type { UdfTrace } from "./spark/api/udf-uses";
import { udfUsesIn } from "./spark/api/udf-uses";
import { enclosing, extentOf } from "./syntax/enclosing";
import { parse } from "./syntax/parse";
import type { FunctionNode } from "./syntax/tree";
import { describeInput, type UdfFrame } from "./udf-input/input";
import { laterFilters } from "./udf-input/later-filters";

/** The UDFs of a source, and what their calls show about how to run them. */

export interface UdfUse {
  site: Site;
  frames: UdfFrame[];
  /** Whether `groupBy().apply()` is given a UDF of columns, which Spark refuses. */
  isApplied: boolean;
  /** The code of later steps that Spark may run first, so that the function never sees some rows. */
  laterFilters(): string[];
  /** Where the calls of the frame's method and of the UDF end, if the script can be stopped at them. */
  ends?: { method: number; udf?: number };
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

/** The methods whose own frame is the one that the UDF gets. */
const TAKES_UDF = /^(select(Expr)?|withColumns?|filter|where|agg|sort|orderBy|apply\w*|mapIn\w+)$/;

function useOf(analysis: Analysis, { site, inputs, calls, definition }: UdfTrace): UdfUse {
  const method = calls?.method ? textAt(calls.method.nameSite) : "";
  const isApplied = method === "apply" && definition?.kind !== "groupedMap" && definition?.kind !== "unknown";
  const frames = inputs.map((input) => describeInput(analysis, isApplied ? { ...input, args: [] } : input));
  const isReached = calls?.method?.site.source === analysis.source && TAKES_UDF.test(method);
  const ends = isReached && calls.method ? { method: calls.method.site.end, udf: calls.udf?.end } : undefined;
  const [given] = inputs;
  const later = (): string[] =>
    given?.args && calls?.method ? laterFilters(analysis, given.frame, calls.method.site) : [];
  return { site, frames, isApplied, ends, laterFilters: later };
}

function declaredType(analysis: Analysis, { site }: FoundUdf): string | undefined {
  const udfs = udfUsesIn(analysis);
  const types = udfs.flatMap(({ definition }) =>
    definition && contains(site, definition.site) ? definition.type : [],
  );
  const [ddl, ...others] = new Set(types.map((type) => knownSparkType(type) && typeToDdl(type)));
  return ddl && others.length === 0 ? ddl : undefined;
}

/** In the order of the text, each with its calls. Other functions of the module are listed too, as not `certain`. */
export function udfsOf(analysis: Analysis): FoundUdf[] {
  const found = new Map<number, FoundUdf>();
  for (const trace of udfUsesIn(analysis)) {
    const signature = signatureOf(trace);
    const name = named(trace, signature.calledAs);
    if (name === undefined) continue;
    const udf = found.get(name.site.start) ?? { ...name, ...signature, certain: true, uses: [] };
    found.set(name.site.start, udf);
    if (trace.inputs.length === 0 || udf.uses.some(({ site }) => site.start === trace.site.start)) continue;
    udf.uses.push(useOf(analysis, trace));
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
