import { toDdl } from "../../schema/ddl";
import { formulaName, type InputRead, type InputStep, type NamedFormula } from "../../schema/formula";
import type { CsvDialect } from "../../schema/frame-schema";
import { sparkIdentifier } from "../../schema/quoting";
import type { Analysis } from "../analyse";
import { type Site, textAt } from "../core/site";
import { shown } from "../python/formatting";
import { dialectOf, FORMAT, SCHEMA } from "../session/read-options";
import { formulaOf } from "../spark/api/formulas";
import type { UdfInput } from "../spark/api/udf-uses";
import { type FileRead, originOf } from "../spark/plan/origins";
import { type Attribute, ancestry, type Relation } from "../spark/plan/relation";
import { otherStep, stepOfCall } from "./steps";

/** What one call gives a UDF: where the rows come from, what is done to them, and the arguments. */

export interface UdfFrame {
  /** A column goes by its name as Spark must be given it. For a function of frames, the columns that the frame has. */
  args?: (string | NamedFormula)[];
  /** Undefined where any is computed. */
  keys?: string[];
  /** From the file, or from the earliest frame that is known, to the call. */
  steps: InputStep[];
  file?: { path: string; read: InputRead; dialect?: Partial<CsvDialect> };
  /** The nearest variable on the way, the statement that assigns it, and how many of the steps come before it. */
  variable?: { name: string; statement: Site; after: number /** Whether no later line assigns it. */; isLast: boolean };
}

const MOST_STEPS = 500;
const UNNAMED_STEP = "a query, a grouping or a branch";

/** A dot would lead to a field. */
function reference(name: string): string {
  return /[.`]/.test(name) ? sparkIdentifier(name) : name;
}

function argumentsOf({ frame, args, expressions }: UdfInput): UdfFrame["args"] {
  if (args === undefined) return frame.complete ? frame.columns.map(({ name }) => reference(name)) : undefined;
  if (args.some(({ spread }) => spread)) return undefined;
  return args.map(({ column, text }, place) => {
    if (column) return reference(column.name);
    const expression = expressions?.length === args.length ? expressions[place] : undefined;
    const value = expression ? formulaOf(expression, frame) : null;
    if (value?.kind === "column") return value.path.map(reference).join(".");
    return { name: value ? formulaName(value) : (text ?? `argument ${place + 1}`), value };
  });
}

function fileOf({ path, format, options, schema }: FileRead): UdfFrame["file"] {
  const given = [...options].filter(([key]) => ![FORMAT, SCHEMA, "path"].includes(key));
  const texts = Object.fromEntries(
    given.flatMap(([key, value]) => [shown(value) ?? []].flat().map((text) => [key, text])),
  );
  const read = { format, options: texts, schema: schema && toDdl(schema) };
  return { path, read, dialect: format === "csv" ? dialectOf(options) : undefined };
}

/** An option whose value the code does not show cannot be followed. */
function unknownOptions({ options }: FileRead): InputStep[] {
  const unknown = [...options].filter(([key, value]) => ![SCHEMA, "path"].includes(key) && shown(value) === undefined);
  return unknown.map(([key]) => ({ kind: "other", code: `option("${key}", …)`, makes: [] }));
}

/** Of the frames that a step is made from, the one that has most of the columns that the UDF gets. */
function mainInput(inputs: readonly Relation[], needed: readonly Attribute[]): Relation | undefined {
  const share = ({ columns }: Relation): number =>
    needed.filter(({ id }) => columns.some((each) => each.id === id)).length;
  return inputs.toSorted((a, b) => share(b) - share(a))[0];
}

/** The frame before this one, and the step between them where that changes anything. */
function stepBack(frame: Relation, needed: readonly Attribute[]): [Relation, InputStep | undefined] | undefined {
  const origin = originOf(frame);
  if (origin && "read" in origin) return undefined;
  if (origin) {
    const input = (frame.inputs?.length ?? 0) > 1 ? mainInput(frame.inputs ?? [], needed) : undefined;
    // A join copies its sides, and the copies are not frames of the script.
    const side = input && !ancestry(input).has(origin.input) ? input : origin.input;
    return [side, stepOfCall(origin.method, origin.call, side, frame)];
  }
  const input = mainInput(frame.inputs ?? frame.below ?? [], needed);
  if (input === undefined) return undefined;
  const step = otherStep(UNNAMED_STEP, input, frame);
  const isSame = frame.inputs?.length === 1 && frame.rows === input.rows && input.rows.kind === "exact";
  return [input, isSame && step.kind === "other" && step.makes.length === 0 ? undefined : step];
}

export function describeInput({ assignments }: Analysis, input: UdfInput): UdfFrame {
  const { frame, args, keys } = input;
  const needed = [...(args?.map(({ column }) => column) ?? frame.columns), ...(keys ?? [])].filter(
    (each) => each !== undefined,
  );
  const steps: InputStep[] = [];
  let variable: UdfFrame["variable"];
  let earliest = frame;
  for (let count = 0; count < MOST_STEPS; count++) {
    const assigned = variable ? undefined : assignments.find(({ view }) => view?.shape === earliest);
    if (assigned) {
      const name = textAt(assigned.target);
      const isLast = assignments.findLast(({ target }) => textAt(target) === name)?.view?.shape === earliest;
      variable = { name, statement: assigned.statement, after: steps.length, isLast };
    }
    const [before, step] = stepBack(earliest, needed) ?? [];
    if (before === undefined) break;
    if (step) steps.unshift(step);
    earliest = before;
  }
  const origin = originOf(earliest);
  const read = origin && "read" in origin ? origin.read : undefined;
  if (read) steps.unshift(...unknownOptions(read));
  return {
    args: argumentsOf(input),
    keys: keys?.every((key) => key !== undefined) ? keys.map(({ name }) => reference(name)) : undefined,
    steps,
    file: read && fileOf(read),
    variable: variable && { ...variable, after: steps.length - variable.after },
  };
}
