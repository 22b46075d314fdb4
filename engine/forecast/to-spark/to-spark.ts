import { once } from "../../once";
import { pythonList } from "../../schema/quoting";
import { type SparkField, type SparkType, sparkField, UNKNOWN } from "../../schema/spark-type";
import { counted } from "../../values/words";
import { calling, type Fix } from "../code/fix";
import {
  type Conversion,
  choosePath,
  fixesForArrow,
  type PandasColumn,
  type PandasInput,
  type Refusal,
} from "../conversion";
import { distinctNames, repeatsIn } from "../names";
import type { ResolvedProfile } from "../profile";
import type { ForecastRequest } from "../report";
import type { FindingDraft } from "../rule";
import { withoutVoid } from "../rules/all-null-column";
import { ambiguousName } from "../rules/ambiguous-name";
import { categoryOrderLost, rankName } from "../rules/category-order-lost";
import { columnLeftOut } from "../rules/column-left-out";
import { dottedName } from "../rules/dotted-name";
import { emptyFrame } from "../rules/empty-frame";
import { packageRefusals } from "../rules/incompatible-packages";
import { indexDropped } from "../rules/index-dropped";
import { schemaByPosition } from "../rules/schema-by-position";
import { schemaMismatch } from "../rules/schema-mismatch";
import { ColumnConversion } from "./column";
import { refusing } from "./field-conversion";

type Target = ForecastRequest["target"];

function declaredFields(target: Target): SparkField[] | undefined {
  return target?.every((field) => typeof field !== "string") && target.length > 0
    ? (target as SparkField[])
    : undefined;
}

function namesIn(target: NonNullable<Target>): string[] {
  return target.map((field) => (typeof field === "string" ? field : field.name));
}

function renameRepeats(columns: PandasColumn[]): Fix {
  return calling(`.set_axis(${pythonList(distinctNames(columns.map(({ values }) => values.column)))}, axis=1)`);
}

/**
 * The result's column names. If too few are given, classic Spark with Arrow drops columns, and other paths generate
 * names.
 */
function resultNames(own: string[], target: Target, cuts: boolean): string[] {
  if (!target) return own;
  const given = namesIn(target).slice(0, own.length);
  return cuts ? given : own.map((_, index) => given[index] ?? `_${index + 1}`);
}

function nameFindings(columns: PandasColumn[], names: string[]): FindingDraft[] {
  const repeats = new Set(repeatsIn(names, true));
  const retarget = (fields: SparkField[]): SparkField[] =>
    distinctNames(namesIn(fields)).map((name, index) => sparkField(name, fields[index]?.type ?? UNKNOWN));
  const fix = repeats.size > 0 ? { ...renameRepeats(columns), target: null, retarget } : null;
  return columns.flatMap(({ values }, index) => [
    ...(repeats.has(index)
      ? ambiguousName(values, "has the same name as another column in Spark, which ignores letter case", "type", fix)
      : []),
    ...(names[index] === values.column ? dottedName(values) : []),
  ]);
}

/** The declared fields in the frame's order, where they name exactly its columns. */
function reordered(own: string[], fields: SparkField[] | undefined): Fix {
  const byName = own.flatMap((name) => fields?.find((field) => field.name === name) ?? []);
  return { target: byName.length === own.length ? byName : null, needsArrow: true };
}

function targetFindings(columns: PandasColumn[], target: Target, kept: number): FindingDraft[] {
  if (!target) return [];
  const own = columns.map(({ values }) => values.column);
  const names = namesIn(target);
  const fix = once(() => reordered(own, declaredFields(target)));
  if (names.length > own.length) {
    const message = `The schema has ${counted(names.length, "field")} and the frame has ${counted(own.length, "column")}.`;
    return schemaMismatch(null, { holds: true, message }, fix());
  }
  return columns.flatMap(({ values }, index) => {
    if (index >= kept) return columnLeftOut(values, "the schema has too few fields", fix());
    const name = names[index] ?? values.column;
    return name === values.column ? [] : schemaByPosition(values, name, own, fix());
  });
}

function frameRefusals(columns: PandasColumn[], declared: boolean, profile: ResolvedProfile): Refusal[] {
  const names = columns.map(({ values }) => values.column);
  const repeated = declared || profile.connect ? undefined : columns[repeatsIn(names, false)[0] ?? -1];
  return [
    ...packageRefusals(profile),
    ...(repeated ? refusing(repeated.values, "because its name is a duplicate", renameRepeats(columns)) : []),
  ];
}

/** What `createDataFrame()` does to a pandas frame. */
export function toSpark(input: PandasInput, target: Target, profile: ResolvedProfile, rows: number | null): Conversion {
  const { columns } = input;
  const fields = declaredFields(target);
  const conversions = columns.map((column, index) => new ColumnConversion(column, fields?.[index], profile));
  const sent = conversions.slice(0, fields?.length);
  const naturalTypes = (): SparkType[] => conversions.map((each) => each.natural().type);
  const refusals = once(() =>
    rows === 0
      ? []
      : [...frameRefusals(columns, fields !== undefined, profile), ...sent.flatMap((each) => each.viaArrow().refusals)],
  );
  const { path, fellBack, drafts } = choosePath(profile, refusals);
  const own = columns.map(({ values }) => values.column);
  const names = resultNames(own, target, fields !== undefined || (path === "arrow" && !profile.connect));
  const results = sent.slice(0, names.length).map((each, index) => {
    if (rows === 0) return { type: fields?.[index]?.type ?? UNKNOWN, drafts: [] };
    return path === "arrow" ? each.viaArrow() : each.viaRows();
  });
  const pandasColumns = columns.map(({ type, values, marker, sortedCategories, measured }, index) => ({
    name: names[index] ?? values.column,
    values,
    spark: results[index]?.type ?? UNKNOWN,
    pandas: type,
    marker,
    sortedCategories,
    measured,
  }));
  const ownSchema = (): SparkField[] =>
    naturalTypes().map((type, index) => sparkField(own[index] ?? "", withoutVoid(type)));
  return {
    path,
    fellBack,
    refusals,
    arrowFixes: once(() => {
      const onArrow = path === "arrow" ? [] : sent.flatMap((each) => each.viaArrow().drafts);
      return fixesForArrow(refusals(), onArrow);
    }),
    naturalTypes,
    pandasColumns,
    columns: pandasColumns.slice(0, names.length),
    drafts: [
      ...drafts,
      ...(rows === 0 && !fields ? emptyFrame(ownSchema()) : []),
      ...results.flatMap((result) => result.drafts),
      ...targetFindings(columns, target, names.length),
      ...indexDropped(input.index, rows),
      ...nameFindings(columns, names),
      ...columns.flatMap(({ type, values }) =>
        categoryOrderLost(values, type.kind === "category" && type.ordered && !own.includes(rankName(values.column))),
      ),
    ],
  };
}
