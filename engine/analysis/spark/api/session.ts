import type { Call } from "../../core/context";
import { type Members, memberOf, Native } from "../../core/library";
import { exactly } from "../../core/shape";
import { Model, type Value } from "../../core/value";
import { bool, int, NONE, numberOf, textOf, UNKNOWN } from "../../core/values";
import { FUNCTIONS } from "../functions/catalog";
import { rangeOf } from "../plan/range";
import { relationOf, UNKNOWN_RELATION } from "../plan/relation";
import { readTable, setView } from "../plan/views";
import { selectAlone } from "../sql/query";
import type { Placeholders } from "../sql/query-parser";
import { runSql } from "../sql/statements";
import { expressionsOf, given, literalOf, rest, sqlTextOf, stepOf } from "./arguments";
import { pythonCall } from "./column";
import { createRelation } from "./create";
import { schemaFields } from "./data-types";
import { frameOf } from "./frame";
import { relationOfValue } from "./frame-value";
import { Rdd, rddOfText } from "./rdd";
import { register } from "./udf";

/** An object that is no more than its members. */
class Namespace extends Model {
  constructor(private readonly members: Members) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return memberOf(this.members, name);
  }
}

function range(call: Call): Value {
  const [start, end, step] = ["start", "end", "step"].map((name, index) => given(call, index, name));
  const stride = step ? numberOf(step.value) : 1;
  const bounds = end ? [numberOf(start?.value), numberOf(end.value), stride] : [0, numberOf(start?.value), stride];
  return frameOf(rangeOf(bounds, call.nameSite));
}

function createDataFrame(call: Call): Value {
  const data = call.get(0, "data") ?? UNKNOWN;
  const distributed = data instanceof Rdd;
  const rows = distributed ? data.rows : call.context.iterate(data);
  return frameOf(createRelation(call, { rows, distributed }, call.get(1, "schema")));
}

function placeholdersOf({ keywords, moreKeywords }: Call): Placeholders | undefined {
  if (!moreKeywords && [...keywords.keys()].every((name) => name === "args")) return undefined;
  return {
    table: (name) => relationOfValue(keywords.get(name)?.value),
    value: (name) => {
      const value = keywords.get(name)?.value;
      return value && ["str", "int", "bool"].includes(value.kind) ? literalOf(value) : undefined;
    },
  };
}

function sql(call: Call): Value {
  const written = sqlTextOf(call.argument(0, "sqlQuery"));
  return frameOf(written ? runSql(stepOf(call), written, placeholdersOf(call)) : UNKNOWN_RELATION);
}

function table(call: Call): Value {
  const name = textOf(call.get(0, "tableName"));
  return frameOf(name === undefined ? UNKNOWN_RELATION : readTable(call.context, name.split(".")));
}

function dropView(...database: string[]): (call: Call) => Value {
  return (call) => {
    const name = textOf(call.get(0, "viewName"));
    if (name !== undefined) setView(call.context, [...database, name], undefined);
    return bool();
  };
}

/** `spark.tvf`. */
class TableFunctions extends Model {
  override attribute(name: string): Value | undefined {
    return new Native(name, (call) => {
      if (name === "range") return range(call);
      if (!FUNCTIONS.get(name)?.generates || call.keywords.size > 0) return frameOf(UNKNOWN_RELATION);
      return frameOf(selectAlone(stepOf(call), pythonCall(name, ...expressionsOf(rest(call)))));
    });
  }
}

const SPARK_CONTEXT = new Namespace({
  parallelize: (call) => new Rdd(call.context.iterate(call.get(0, "c") ?? UNKNOWN), frameOf),
  emptyRDD: () => new Rdd({ items: [], complete: true }, frameOf),
  textFile: () => rddOfText(frameOf),
  range: () => new Rdd({ items: [int()], complete: false }, frameOf),
  broadcast: (call) => new Namespace({ value: call.get(0, "value") ?? UNKNOWN }),
  defaultParallelism: int(),
  setLogLevel: () => NONE,
});

const SESSION: Members = {
  createDataFrame,
  range,
  sql,
  table,
  emptyDataFrame: (call) => frameOf(relationOf(schemaFields(call.get(0, "schema")), call.nameSite, exactly(0))),
  sparkContext: SPARK_CONTEXT,
  tvf: new TableFunctions(),
  udf: new Namespace({ register }),
  catalog: new Namespace({ dropTempView: dropView(), dropGlobalTempView: dropView("global_temp") }),
};

export function sessionAttribute(name: string): Value | undefined {
  return memberOf(SESSION, name);
}
