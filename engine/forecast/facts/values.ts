import type { FrameSchema } from "../../schema/frame-schema";
import { matchesWhole } from "../../values/matching";
import { PRINTED, type Shape, TEXT } from "../../values/shape";
import { shapeOfColumn } from "../../values/shape-of";
import type { ParsedType } from "../../values/text-patterns";
import type { Facts } from "./facts";
import type { Answers, Fact, MissingMarker, Place, Range, Selection, SelectionStep, Test } from "./question";
import { type StoredKind, shapeAfter, storedKind } from "./steps";
import type { Truth } from "./truth";

const NULL: Test = { is: "null" };
const NOTHING: Fact<Answers["count"]> = { value: { rows: 0, values: 0 }, exact: true };

/** The values that a selection picks. Nothing is asked of the source until one of these methods is called. */
export class Hits {
  private counted: Fact<Answers["count"]> | undefined;

  /** A null selection picks nothing, which is known without asking. */
  constructor(
    private readonly facts: Facts,
    readonly selection: Selection | null,
  ) {}

  count(): Fact<Answers["count"]> | undefined {
    this.counted ??= this.selection ? this.facts.get({ ask: "count", of: this.selection }) : NOTHING;
    return this.counted;
  }

  /** Whether there are any. This asks for their count, which a finding will want. */
  any(): Truth {
    const count = this.count();
    if (count?.exact) return count.value.values > 0;
    return this.knownExample() === undefined ? undefined : true;
  }

  /** Whether there are any, where their number is of no interest. */
  exist(): Truth {
    if (!this.selection) return false;
    if (this.knownExample() !== undefined) return true;
    const answer = this.facts.get({ ask: "exists", of: this.selection });
    return answer?.exact ? answer.value : undefined;
  }

  /** The first of them, or undefined if that is not known. */
  first(): string | null | undefined {
    return this.selection ? this.facts.get({ ask: "first", of: this.selection })?.value?.value : undefined;
  }

  firstRow(): number | undefined {
    return this.selection ? this.facts.get({ ask: "first", of: this.selection })?.value?.row : undefined;
  }

  total(unit: "bytes" | "characters"): Fact<number> | undefined {
    return this.selection ? this.facts.get({ ask: "total", of: this.selection, unit }) : { value: 0, exact: true };
  }

  tally(limit: number): Fact<Answers["tally"]> | undefined {
    return this.selection ? this.facts.get({ ask: "tally", of: this.selection, limit }) : { value: [], exact: true };
  }

  distinct(): Fact<number> | undefined {
    return this.selection ? this.facts.get({ ask: "distinct", of: this.selection }) : { value: 0, exact: true };
  }

  /** The same selection among other rows. */
  among(facts: Facts): Hits {
    return new Hits(facts, this.selection);
  }

  private knownExample(): string | null | undefined {
    return this.selection ? this.facts.peek({ ask: "first", of: this.selection })?.value?.value : undefined;
  }
}

export type PathPart = { to: "element" | "key" | "value" } | { to: "field"; name: string };

interface Position {
  facts: Facts;
  /** The column's name after the read. */
  column: string;
  path: PathPart[];
  place: Place;
  shape: Shape;
  /** Which values the reader treats as missing. */
  missing: Test;
  /** Set if it is known that no value is missing. */
  complete?: true;
  /** Set if the reader transforms the values in a way that the source cannot answer questions about. */
  unreadable?: true;
  /** How the read parses the text that is not missing. */
  parsed?: Extract<SelectionStep, { to: "parsed" }>;
  /** For a file's column of mixed cells: the source's hidden column with the text of each Python class. */
  classColumns?: Partial<Record<string, number>>;
  /** If `place` is such a hidden column, the column that it belongs to. */
  source?: number;
}

const CLASS_TYPES: Record<string, ParsedType> = { int: "integer", float: "double", datetime: "wallTime" };

/** The values of a column or nested field after the read. Questions about them are translated for the source. */
export class Values {
  private missingHits: Hits | undefined;
  private presentHits: Hits | undefined;

  private constructor(private readonly at: Position) {}

  static ofColumn(facts: Facts, schema: FrameSchema, column: number, name?: string): Values {
    return new Values({
      facts,
      column: name ?? schema.columns[column]?.name ?? "",
      path: [],
      place: { column, steps: [] },
      shape: shapeOfColumn(schema, column),
      missing: NULL,
    });
  }

  get column(): string {
    return this.at.column;
  }

  /** The column's position in the source. */
  get source(): number {
    return this.at.source ?? this.at.place.column;
  }

  get path(): readonly PathPart[] {
    return this.at.path;
  }

  get nested(): boolean {
    return this.at.path.length > 0;
  }

  /** Such as `items.element.id`. */
  get label(): string {
    return [this.column, ...this.path.map((part) => (part.to === "field" ? part.name : part.to))].join(".");
  }

  /** What the source holds here, which a read may have turned into another type. */
  get stored(): StoredKind {
    if (this.at.classColumns && !this.at.parsed) return "mixed";
    return storedKind(this.at.parsed ? shapeAfter(this.at.shape, this.at.parsed) : this.at.shape);
  }

  missing(): Hits {
    this.missingHits ??= this.at.complete ? this.none() : this.hits(this.at.place, this.at.missing);
    return this.missingHits;
  }

  missingAs(marker: MissingMarker): Hits {
    return this.hits(this.at.place, { is: "missingAs", marker });
  }

  present(): Hits {
    this.presentHits ??= this.hits(this.at.place, { is: "not", test: this.at.missing });
    return this.presentHits;
  }

  /** Every value, missing or not. */
  all(): Hits {
    return this.hits(this.at.place, { is: "any" });
  }

  none(): Hits {
    return new Hits(this.at.facts, null);
  }

  where(test: Test): Hits {
    const { place, parsed, missing } = this.at;
    if (this.at.unreadable) return this.none();
    if (test.is === "nan" && (this.stored !== "float" || this.readsNanAsMissing())) return this.none();
    if (test.is === "finerThan" && this.stored === "integer") return this.none();
    if (parsed) return this.hits({ ...place, steps: [...place.steps, parsed] }, test);
    const leavesOutNull = missing === NULL && test.is !== "not";
    return this.hits(place, leavesOutNull ? test : { is: "all", tests: [{ is: "not", test: missing }, test] });
  }

  matching(pattern: string): Hits {
    return this.where({ is: "matching", pattern });
  }

  notMatching(pattern: string): Hits {
    return this.where({ is: "not", test: { is: "matching", pattern } });
  }

  within(ranges: Range[]): Hits {
    return ranges.length === 0 ? this.none() : this.where({ is: "within", ranges });
  }

  /** The values below `min` or above `max`. */
  outside([min, max]: [bigint, bigint]): Hits {
    return this.within([
      [null, String(min - 1n)],
      [String(max + 1n), null],
    ]);
  }

  /** The least and greatest value; null for none, and undefined if they are not known exactly. */
  extent(): Answers["extent"] | undefined {
    if (this.at.unreadable) return null;
    const of = this.at.parsed ? this.where({ is: "any" }).selection : this.all().selection;
    const answer = of && this.at.facts.get({ ask: "extent", of });
    return answer?.exact ? answer.value : undefined;
  }

  element(): Values {
    return this.step({ to: "element" }, { to: "element" });
  }

  key(): Values {
    return this.step({ to: "key" }, { to: "key" });
  }

  value(): Values {
    return this.step({ to: "value" }, { to: "value" });
  }

  /** A struct's field. It is found by name where a read has reordered the fields. */
  field(name: string, position: number): Values {
    const fields = this.at.shape.kind === "struct" ? this.at.shape.fields : [];
    const named = fields[position]?.name === name ? position : fields.findIndex((field) => field.name === name);
    return this.step({ to: "field", index: named < 0 ? position : named }, { to: "field", name });
  }

  /** Every place that lies directly inside this one in the source. */
  children(): Values[] {
    const { shape } = this.at;
    const [kind, fields] = [storedKind(shape), shape.kind === "struct" ? shape.fields : []];
    if (kind === "struct") return fields.map(({ name }, index) => this.field(name, index));
    if (kind === "mixed") return fields.map(({ name }) => this.instances(name));
    if (shape.kind === "map") return [this.key(), this.value()];
    return shape.kind === "list" ? [this.element()] : [];
  }

  lengths(): Values {
    return this.step({ to: "length" });
  }

  /** The values of one Python class. */
  instances(of: string): Values {
    const column = this.at.classColumns?.[of];
    if (column !== undefined) {
      const as = CLASS_TYPES[of];
      return new Values({
        ...this.at,
        source: this.source,
        place: { column, steps: [] },
        shape: of === "str" ? TEXT : PRINTED,
        parsed: as && { to: "parsed", as },
        classColumns: undefined,
      });
    }
    return storedKind(this.at.shape) === "mixed" ? this.step({ to: "instances", of }) : this;
  }

  withClasses(classColumns: Position["classColumns"]): Values {
    return new Values({ ...this.at, classColumns });
  }

  /** The same text for a reader that treats matches of the pattern as missing. */
  withMissingText(pattern: string): Values {
    return new Values({ ...this.at, missing: { is: "some", tests: [NULL, { is: "matching", pattern }] } });
  }

  /** The same for a read that leaves an empty cell as text. */
  withOnlyMissingText(pattern: string): Values {
    const never: Test = { is: "not", test: { is: "any" } };
    return new Values({ ...this.at, missing: { is: "some", tests: [never, { is: "matching", pattern }] } });
  }

  /** The same text for a reader that treats nothing as missing. */
  withNullAsText(): Values {
    return new Values({ ...this.at, missing: { is: "not", test: { is: "any" } }, complete: true });
  }

  /** The same place among other rows. */
  among(facts: Facts): Values {
    return new Values({ ...this.at, facts });
  }

  /** Text before a read has parsed it. */
  asStored(): Values {
    return new Values({ ...this.at, parsed: undefined });
  }

  withoutMissing(): Values {
    return new Values({ ...this.at, complete: true });
  }

  /** The same values, when the only possible question is whether they are null. */
  unreadable(): Values {
    return new Values({ ...this.at, unreadable: true });
  }

  parsedAs(as: Extract<SelectionStep, { to: "parsed" }>["as"]): Values {
    return new Values({ ...this.at, parsed: { to: "parsed", as } });
  }

  private readsNanAsMissing(): boolean {
    const text = this.at.missing.is === "some" ? this.at.missing.tests[1] : undefined;
    return text?.is === "matching" && matchesWhole(text.pattern, "NaN");
  }

  private hits(place: Place, where: Test): Hits {
    return new Hits(this.at.facts, { column: place.column, steps: place.steps, where });
  }

  private step(step: SelectionStep, part?: PathPart): Values {
    const { facts, column, path, place, shape } = this.at;
    return new Values({
      facts,
      column,
      path: part ? [...path, part] : path,
      place: { column: place.column, steps: [...place.steps, step] },
      shape: shapeAfter(shape, step),
      missing: NULL,
    });
  }
}

/** The quoted name of a column or field, for messages. */
export function named(values: Values): string {
  return `"${values.label}"`;
}
