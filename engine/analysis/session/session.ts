import { createFromPandas } from "../conversions/to-spark";
import { forward, type Library, type Methods, methodOf, moduleOf, Native, NativeClass } from "../core/library";
import { Model, type Value } from "../core/value";
import { NONE, str, textOf, UNKNOWN } from "../core/values";
import { sessionAttribute } from "../spark";
import { Builder, RuntimeConf, StartConf, setConf, setRuntimeConf } from "./conf";
import { Reader } from "./reader";

const SET_STATEMENT = /^\s*set\s+(?:time\s+zone\s+'([^']*)'|([\w.]+)\s*=\s*([^\s;]+))\s*;?\s*$/i;

const SESSION_METHODS: Methods<Session> = {
  createDataFrame: (_, call) => createFromPandas(call) ?? forward(sessionAttribute("createDataFrame"), call),
  sql: (_, call) => {
    const [statement, zone, key = "spark.sql.session.timeZone", value] =
      SET_STATEMENT.exec(textOf(call.get(0)) ?? "") ?? [];
    if (statement !== undefined) setConf(call, key, str(zone ?? value));
    return forward(sessionAttribute("sql"), call);
  },
  newSession: (self) => self,
  getActiveSession: (self) => self,
  setConf: (_, call) => setRuntimeConf(call),
  stop: () => NONE,
};

/** A program is taken to have one session, which `SQLContext` stands for too. */
class Session extends Model {
  override attribute(name: string): Value | undefined {
    switch (name) {
      case "read":
      case "readStream":
        return new Reader(name === "readStream");
      case "conf":
        return new RuntimeConf();
      case "builder":
        return new Builder();
      case "sparkSession":
        return this;
      case "version":
        return str();
      default:
        return methodOf(SESSION_METHODS, this, name) ?? sessionAttribute(name);
    }
  }

  override truth(): boolean {
    return true;
  }
}

export const SESSION: Value = new Session();

export function sparkContext(): Value {
  return sessionAttribute("sparkContext") ?? UNKNOWN;
}

const session = (): Value => SESSION;

export const SESSION_CLASS = new NativeClass("SparkSession", session, {
  builder: new Builder(),
  Builder: new Builder(),
  active: session,
  getActiveSession: session,
});

const SQL_CONTEXT = new NativeClass("SQLContext", session, { getOrCreate: session });
const SESSIONS = { SparkSession: SESSION_CLASS, SQLContext: SQL_CONTEXT, HiveContext: SQL_CONTEXT };
const SparkConf = new Native("SparkConf", () => new StartConf());
const SparkContext = new NativeClass("SparkContext", sparkContext, { getOrCreate: sparkContext });

export const SESSION_LIBRARY: Library = {
  pyspark: moduleOf({ SparkConf, SparkContext, SQLContext: SQL_CONTEXT, HiveContext: SQL_CONTEXT }),
  "pyspark.conf": moduleOf({ SparkConf }),
  "pyspark.context": moduleOf({ SparkContext }),
  "pyspark.sql": moduleOf(SESSIONS),
  "pyspark.sql.session": moduleOf(SESSIONS),
  "pyspark.sql.context": moduleOf(SESSIONS),
  "pyspark.shell": moduleOf({ spark: SESSION }),
};
