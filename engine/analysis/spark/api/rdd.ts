import type { Call } from "../../core/context";
import { type Methods, methodOf } from "../../core/library";
import { type Items, Model, type Value } from "../../core/value";
import { int, itemsOf, join, lengthOf, NO_ITEMS, samples, sequence, str, tuple, UNKNOWN } from "../../core/values";
import type { Relation } from "../plan/relation";
import { createRelation } from "./create";
import type { MakeFrame } from "./frame-value";
import { rowOf } from "./python-values";

/** A function is run on each row of a list up to this long, and on samples of a longer one. */
const MAX_MAPPED_ROWS = 50;

function mapRows({ rows }: Rdd, call: Call, run: (row: Value, apply: (input: Value) => Value) => Value): Items<Value> {
  const input = rows.items.length > MAX_MAPPED_ROWS ? samples(rows.items, lengthOf(rows)) : rows;
  const apply = (value: Value): Value => {
    const results = call.context.results(call.get(0, "f") ?? UNKNOWN, [value], call.site).map((result) => result.value);
    return results.length > 0 ? results.reduce((a, b) => join(a, b)) : UNKNOWN;
  };
  return { ...input, items: input.items.map((row) => run(row, apply)) };
}

function same(self: Rdd): Value {
  return self;
}

function some(self: Rdd): Value {
  return self.holding(samples(self.rows.items));
}

const METHODS: Methods<Rdd> = {
  cache: same,
  persist: same,
  coalesce: same,
  repartition: (self) => self.holding(samples(self.rows.items, lengthOf(self.rows))),
  filter: some,
  distinct: some,
  sample: some,
  sortBy: some,
  sortByKey: some,
  map: (self, call) => self.holding(mapRows(self, call, (row, apply) => apply(row))),
  flatMap: (self, call) => {
    const groups = mapRows(self, call, (row, apply) => apply(row)).items.map((group) => call.context.iterate(group));
    const items = groups.flatMap((group) => (group.complete || group.items.length > 0 ? group.items : [UNKNOWN]));
    return self.holding(samples(items));
  },
  zipWithIndex: (self) => self.holding({ ...self.rows, items: self.rows.items.map((row) => tuple([row, int()])) }),
  reduceByKey: (self, call) => {
    const pairs = samples(self.rows.items).items.map((row) => {
      const [key = UNKNOWN, value = UNKNOWN] = itemsOf(row) ?? [];
      return tuple([key, join(value, call.context.call(call.get(0, "func") ?? UNKNOWN, [value, value], call.site))]);
    });
    return self.holding(samples(pairs));
  },
  count: ({ rows }) => int(lengthOf(rows)),
  getNumPartitions: () => int(),
  collect: ({ rows }) => sequence("list", rows),
  toDF: ({ rows, frame }, call) => frame(createRelation(call, { rows, distributed: true }, call.get(0, "schema"))),
};

/** Methods that give an RDD of which nothing is known. */
const OTHER_TRANSFORMATIONS = /^(map\w+|flatMap\w+|\w+ByKey|groupBy|keyBy|keys|values|union|\w*[jJ]oin|zip\w*|glom)$/;

export class Rdd extends Model {
  constructor(
    readonly rows: Items<Value>,
    readonly frame: MakeFrame,
  ) {
    super();
  }

  holding(rows: Items<Value>): Rdd {
    return new Rdd(rows, this.frame);
  }

  override attribute(name: string): Value | undefined {
    const other =
      OTHER_TRANSFORMATIONS.test(name) && name !== "countByKey" ? { [name]: () => this.holding(NO_ITEMS) } : {};
    return methodOf<Rdd>(METHODS, this, name) ?? methodOf(other, this, name);
  }
}

export function rddOfFrame({ columns, complete, rows }: Relation, frame: MakeFrame): Rdd {
  return new Rdd(samples([rowOf(columns, complete)], rows.kind === "exact" ? rows.count : undefined), frame);
}

export function rddOfText(frame: MakeFrame): Rdd {
  return new Rdd(samples([str()]), frame);
}
