import { knownSparkType } from "../../../schema/spark-type";
import { Call, type Context } from "../../core/context";
import { forward, lookUp, type Methods, methodOf, Native } from "../../core/library";
import type { SparkShape } from "../../core/shape";
import type { Site } from "../../core/site";
import { Model, type Value } from "../../core/value";
import {
  bool,
  float,
  int,
  isSequence,
  itemsOf,
  list,
  listedOf,
  NONE,
  numberOf,
  sequence,
  str,
  textOf,
  tuple,
  UNKNOWN,
} from "../../core/values";
import { reportMissing } from "../../rules/unknown-column";
import { Environment } from "../environment";
import { NOT_TYPED, SOME_COLUMN } from "../expressions/expression";
import { reference } from "../expressions/names";
import { filter } from "../plan/filter";
import { madeBy, originOf, withOrigin } from "../plan/origins";
import { attributeOf, eitherRelation, type Relation, withRows } from "../plan/relation";
import { select } from "../plan/select";
import { forgetViews, setView } from "../plan/views";
import { BOOLEAN, UNTYPED } from "../types/basic";
import { ExpressionValue, expressionsOf, isFollowedBy, spread, writtenOf } from "./arguments";
import { bind, boundTo, columnsMatching } from "./binding";
import { ColumnModel } from "./column";
import { COLUMN_METHODS } from "./column-methods";
import { structValue } from "./data-types";
import { FrameValue, type Transformations } from "./frame-value";
import { Grouped, groupKeys, mapped } from "./grouped";
import { PAIR_METHODS } from "./pair-methods";
import { rddOfFrame } from "./rdd";
import { NA_METHODS, ROW_METHODS, resolveNamed, STAT_METHODS } from "./row-methods";
import { checkFrameUdf } from "./udf-results";
import { noteFrameUdf } from "./udf-uses";
import { Writer } from "./writer";

function mappedBatches(method: "mapInArrow" | "mapInPandas", frame: Relation, call: Call): Relation {
  const result = mapped(call, call.get(1, "schema"));
  noteFrameUdf(call, { method, returns: result.complete ? result.columns : undefined, inputs: [{ frame }] });
  return result;
}

const TRANSFORMATIONS: Transformations = {
  ...COLUMN_METHODS,
  ...ROW_METHODS,
  ...PAIR_METHODS,
  mapInArrow: (input, call) => mappedBatches("mapInArrow", input, call),
  mapInPandas: (input, call) => {
    const result = mappedBatches("mapInPandas", input, call);
    checkFrameUdf(call, call.argument(0, "func"), [input], result, "batches");
    return result;
  },
};

/** Attributes that every frame has, and whose values are not followed. */
const OTHER_ATTRIBUTES = new Set(
  "asTable executionInfo inputFiles is_cached isStreaming mergeInto metadataColumn plot sql_ctx storageLevel toJSON writeStream writeTo".split(
    " ",
  ),
);

export function frameOf(relation: Relation): SparkFrameModel {
  return new SparkFrameModel(relation);
}

function grouped(totals: boolean, from = 0): (input: Relation, call: Call) => Value {
  return (input, call) => new Grouped(input, { keys: groupKeys(input, call, from), totals }, frameOf);
}

function view(...database: string[]): (input: Relation, call: Call) => Value {
  return (input, call) => {
    const name = textOf(call.get(0, "name"));
    if (name === undefined) forgetViews(call.context);
    else setView(call.context, [...database, name], input);
    return NONE;
  };
}

function measure(result: () => Value, ...parameters: string[]): (input: Relation, call: Call) => Value {
  return (input, call) => {
    const named = parameters.flatMap((name, index) => call.argument(index, name) ?? []);
    for (const argument of named) resolveNamed(input, call, spread(argument));
    return result();
  };
}

const MEASURES: Methods<Relation> = {
  corr: measure(float, "col1", "col2"),
  cov: measure(float, "col1", "col2"),
  approxQuantile: (input, call) =>
    measure(() => (call.get(0, "col")?.kind === "str" ? list([float()], false) : UNKNOWN), "col")(input, call),
};

const METHODS: Methods<Relation> = {
  ...MEASURES,
  ...Object.fromEntries(
    "show printSchema explain foreach foreachPartition".split(" ").map((name) => [name, () => NONE]),
  ),
  ...Object.fromEntries("isEmpty isLocal sameSemantics".split(" ").map((name) => [name, () => bool()])),
  groupBy: grouped(false),
  groupby: grouped(false),
  rollup: grouped(true),
  cube: grouped(true),
  groupingSets: grouped(true, 1),
  agg: (input, call) => forward(new Grouped(input, { keys: [], totals: false }, frameOf).attribute("agg"), call),
  count: ({ rows }) => int(rows.kind === "exact" ? rows.count : undefined),
  semanticHash: () => int(),
  createTempView: view(),
  createOrReplaceTempView: view(),
  registerTempTable: view(),
  createGlobalTempView: view("global_temp"),
  createOrReplaceGlobalTempView: view("global_temp"),
  colRegex: (input, call) => new ColumnModel(columnsMatching(input, textOf(call.get(0, "colName")))),
  randomSplit: (input, call) => {
    const weights = itemsOf(call.get(0, "weights"));
    return list(
      (weights ?? [UNKNOWN]).map(() => frameOf(withRows(input))),
      weights !== undefined,
    );
  },
  scalar: ({ columns, complete }) => {
    const type = (complete && columns.length === 1 && columns[0]?.type) || UNTYPED;
    return new ColumnModel({ kind: "custom", resolve: () => ({ ...NOT_TYPED, type }) });
  },
  exists: () => new ColumnModel({ kind: "custom", resolve: () => ({ ...NOT_TYPED, type: BOOLEAN }) }),
};

function transformation(table: Transformations, input: Relation, name: string): Native | undefined {
  const transform = lookUp(table, name);
  const method = table === NA_METHODS && name !== "replace" ? `${name}na` : name;
  return transform && new Native(name, (call) => frameOf(madeBy(transform(input, call), method, input, call)));
}

/** `df.na` and `df.stat`. */
class Accessor extends Model {
  constructor(
    private readonly input: Relation,
    private readonly table: Transformations,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return transformation(this.table, this.input, name) ?? methodOf(MEASURES, this.input, name);
  }
}

const PROPERTIES: Record<string, (input: Relation, context: Context) => Value> = {
  columns: ({ columns, complete }) =>
    sequence(
      "list",
      listedOf(
        columns.map(({ name }) => str(name)),
        complete,
        str(),
      ),
    ),
  dtypes: ({ columns, complete }) => {
    const pairs = columns.map(({ name, type }) => tuple([str(name), str(knownSparkType(type) ?? undefined)]));
    return sequence("list", listedOf(pairs, complete, tuple([str(), str()])));
  },
  schema: ({ columns, complete }) => structValue(columns, complete),
  sparkSession: (_, context) => context.session,
  na: (input) => new Accessor(input, NA_METHODS),
  stat: (input) => new Accessor(input, STAT_METHODS),
  rdd: (input) => rddOfFrame(input, frameOf),
  write: (input) => new Writer(input),
};

export class SparkFrameModel extends FrameValue {
  /** The attributes that the program has set on it. */
  private assigned?: Set<string>;

  override setAttribute(name: string): void {
    this.assigned = new Set(this.assigned).add(name);
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    const { relation } = this;
    const known =
      transformation(TRANSFORMATIONS, relation, name) ??
      methodOf(METHODS, relation, name) ??
      lookUp(PROPERTIES, name)?.(relation, context);
    if (known) return known;
    if (name === "transform") return new Native(name, (call) => this.transform(call));
    if (OTHER_ATTRIBUTES.has(name) || this.assigned?.has(name)) return undefined;
    const column = relation.columns.find((each) => each.name === name);
    if (column) return new ColumnModel(bind(relation, [{ name, site, as: "attribute" }], new Environment(context)));
    // Platforms and libraries add methods, such as `display`; and `getattr` may have a default.
    if (name.startsWith("_") && !/^_c?\d+$/.test(name)) return undefined;
    if (
      isFollowedBy(site, /^\s*\(/) ||
      !/\.\s*$/.test(site.source.text.slice(Math.max(0, site.start - 80), site.start))
    )
      return undefined;
    if (relation.complete) {
      const names = relation.columns.map((each) => each.name);
      reportMissing(context, { name, site, as: "attribute" }, names, `The frame has no column or attribute "${name}".`);
    }
    return new ColumnModel({ kind: "bound", name, column: undefined });
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    const { relation } = this;
    const step = { environment: new Environment(context, { site, nameSite: site }), site };
    const made = (method: string, result: Relation): Value =>
      frameOf(madeBy(result, method, relation, new Call(context, site, site, [{ value: key, site }], new Map())));
    if (key instanceof ExpressionValue) return made("filter", filter(step, relation, key.expression));
    if (isSequence(key)) return made("select", select(step, relation, expressionsOf(spread({ value: key, site }))));
    if (key.kind === "int") {
      const column = relation.complete ? relation.columns.at(numberOf(key) ?? Number.POSITIVE_INFINITY) : undefined;
      return new ColumnModel(column ? boundTo(column) : SOME_COLUMN);
    }
    if (key.kind !== "str") return undefined;
    const written = writtenOf({ value: key, site });
    const named = written ? reference(written) : SOME_COLUMN;
    if (named.kind === "name") return new ColumnModel(bind(relation, named.parts, step.environment));
    if (named.kind !== "star" || named.parts.length > 0) return new ColumnModel(named);
    return new ColumnModel({
      kind: "several",
      items: relation.columns.map(boundTo),
      complete: relation.complete,
    });
  }

  private transform(call: Call): Value {
    const [, ...more] = call.positional;
    const keywords = new Map(
      [...call.keywords].flatMap(([name, { value }]) => (name === "func" ? [] : [[name, value] as const])),
    );
    const result =
      call.morePositional || call.moreKeywords
        ? UNKNOWN
        : call.context.call(
            call.get(0, "func") ?? UNKNOWN,
            [this, ...more.map(({ value }) => value)],
            call.site,
            keywords,
          );
    return result instanceof FrameValue ? result : frameOf(mapped(call, undefined));
  }

  override truth(): boolean {
    return true;
  }

  override isInstance(type: Value): boolean | undefined {
    return type === DATA_FRAME_CLASS || (type instanceof Native ? false : undefined);
  }

  override join(other: Model): Value | undefined {
    return other instanceof SparkFrameModel ? frameOf(eitherRelation(this.relation, other.relation)) : undefined;
  }
}

/** `DataFrame.union` and its like are functions whose first argument is the frame, as `reduce` wants them. */
class FrameClass extends Native {
  override attribute(name: string): Value | undefined {
    return new Native(name, (call) => {
      const [self, ...others] = call.positional;
      if (!(self?.value instanceof SparkFrameModel)) return undefined;
      return forward(call.context.attribute(self.value, name, call.nameSite), call.withPositional(others));
    });
  }
}

export const DATA_FRAME_CLASS: Value = new FrameClass("DataFrame", (call) => frameOf(mapped(call, undefined)));

/** A frame that comes from outside Spark's plans, such as from a file or from pandas. */
export function sparkFrame(shape: SparkShape): SparkFrameModel {
  const { columns, complete, rows } = shape;
  return frameOf(
    withOrigin({ columns: columns.map((column) => attributeOf(column)), complete, rows }, originOf(shape)),
  );
}
