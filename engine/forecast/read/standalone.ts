import type { FileSchema, FrameSchema, PandasSchema, SparkSchema } from "../../schema/frame-schema";
import { sparkField, UNKNOWN } from "../../schema/spark-type";
import type { Shape } from "../../values/shape";
import { shapeOfColumn } from "../../values/shape-of";
import type { Fix } from "../code/fix";
import type { ConversionInput, PandasColumn, SparkColumn } from "../conversion";
import { isOneTask } from "../convert";
import type { FactSource, Facts } from "../facts/facts";
import { NO_VALUES, type Question, type SelectionStep, type Test } from "../facts/question";
import { shapeAfter } from "../facts/steps";
import type { Hits, Values } from "../facts/values";
import { toFinding } from "../findings";
import { holdsText } from "../formats/registry";
import type { ResolvedProfile } from "../profile";
import type { Finding } from "../report";
import { pandasInput, sparkInput } from "./read";
import type { ReadOptions } from "./reading";

/** A read on its own, for code that changes the frame before it converts it. */
export interface ReadResult<Schema> {
  /** A type that depends on facts that are not known yet is unknown. */
  schema: Schema;
  /** Answers questions about `schema`'s columns from the facts about the file. */
  facts: FactSource;
  findings: Finding[];
  /** The fix of each finding, as data. */
  fixes: (Fix | null)[];
  /** The position in the file of each of `schema`'s columns. */
  places: number[];
}

/**
 * Follows steps through the shape that the read gave a column, whose fields may be in another order than the file's.
 */
function valuesAt(values: Values, shape: Shape, [step, ...rest]: readonly SelectionStep[]): Values {
  if (!step) return values;
  const next = (inner: Values): Values => valuesAt(inner, shapeAfter(shape, step), rest);
  switch (step.to) {
    case "field":
      return next(values.field((shape.kind === "struct" && shape.fields[step.index]?.name) || "", step.index));
    case "length":
      return next(values.lengths());
    case "instances":
      return next(values.instances(step.of));
    case "parsed":
      return next(values.parsedAs(step.as));
    default:
      return next(values[step.to]());
  }
}

function hitsFor(values: Values, test: Test, marker: PandasColumn["marker"]): Hits | undefined {
  if (test.is === "any") return values.all();
  if (test.is === "null") return values.missing();
  if (test.is === "not" && test.test.is === "null") return values.present();
  if (test.is !== "missingAs") return values.where(test);
  if (marker === "None or NaN" && !values.nested) return undefined;
  return test.marker === (values.nested ? "None" : marker) ? values.missing() : values.none();
}

function translated(schema: FrameSchema, columns: readonly (SparkColumn | PandasColumn)[], facts: Facts): FactSource {
  return (question) => {
    if (!("of" in question)) return facts.get(question);
    const column = columns[question.of.column];
    if (!column || column.unknownValues) return undefined;
    const values = valuesAt(column.values, shapeOfColumn(schema, question.of.column), question.of.steps);
    if (question.ask === "extent") {
      const value = values.extent();
      return value === undefined ? undefined : { value, exact: true };
    }
    const hits = hitsFor(values, question.of.where, "marker" in column ? column.marker : undefined);
    if (!hits) return undefined;
    return hits.selection
      ? facts.get({ ...question, of: hits.selection })
      : { value: NO_VALUES[question.ask], exact: true };
  };
}

/** The source columns whose type depends on facts that are not known yet. */
function unsettledColumns(facts: Facts): Set<number> {
  const decidesType = (question: Question): boolean =>
    question.ask === "exists" ||
    question.ask === "extent" ||
    (question.ask === "count" && ["null", "some"].includes(question.of.where.is));
  return new Set(
    facts.wanted().flatMap((question) => ("of" in question && decidesType(question) ? question.of.column : [])),
  );
}

function resultOf<Schema extends FrameSchema>(
  schema: Schema,
  input: ConversionInput<SparkColumn | PandasColumn>,
  facts: Facts,
): ReadResult<Schema> {
  const findings = input.drafts.map((draft) => toFinding(draft, null));
  return {
    schema,
    facts: translated(schema, input.columns, facts),
    findings,
    fixes: input.drafts.map((draft) => draft.fix),
    places: input.columns.map(({ values }) => values.source),
  };
}

export function readInSpark(
  file: FileSchema,
  profile: ResolvedProfile,
  facts: Facts,
  options: ReadOptions = {},
): ReadResult<SparkSchema> {
  const input = sparkInput(file, { facts, profile, options });
  const unsettled = holdsText(file) ? unsettledColumns(facts) : new Set();
  const columns = input.columns.map(({ type, values }) =>
    sparkField(values.column, unsettled.has(values.source) ? UNKNOWN : type),
  );
  return resultOf({ origin: "spark", columns, ...(isOneTask(file) && { partitions: 1 }) }, input, facts);
}

export function readInPandas(
  file: FileSchema,
  profile: ResolvedProfile,
  facts: Facts,
  options: ReadOptions = {},
): ReadResult<PandasSchema> {
  const input = pandasInput(file, { facts, profile, options });
  const unsettled = unsettledColumns(facts);
  const columns = input.columns.map(({ type, values }) => ({
    name: values.column,
    type: unsettled.has(values.source) && type.kind !== "object" ? UNKNOWN : type,
  }));
  return resultOf({ origin: "pandas", columns, index: input.index }, input, facts);
}
