import type { Call } from "../core/context";
import { ANY_KEY } from "../core/context";
import { type Methods, methodOf } from "../core/library";
import { Model, type Value } from "../core/value";
import { entriesOf, NONE, str, textOf, UNKNOWN } from "../core/values";
import { entriesIn } from "../python/dicts";
import { shown } from "../python/formatting";

export function setConf(call: Call, key: string | undefined, value: Value | undefined): void {
  call.context.registry("conf").set(key ?? ANY_KEY, str(value && shown(value)));
}

function setAllConf(call: Call, pairs: Value): void {
  const { items, complete } = entriesIn(call.context, pairs);
  if (!complete) setConf(call, undefined, UNKNOWN);
  else for (const [key, value] of items) setConf(call, textOf(key), value);
}

function setting(key: string): Methods<Model>[string] {
  return (self, call) => {
    setConf(call, key, call.get(0, "master", "url", "value"));
    return self;
  };
}

const same = (self: Model): Value => self;

/** `SparkConf`. Its settings count from the moment that they are set, since it is made only to start a session. */
export class StartConf extends Model {
  override attribute(name: string): Value | undefined {
    return methodOf(START_CONF_METHODS, this, name);
  }
}

const START_CONF_METHODS: Methods<Model> = {
  set: (self, call) => {
    setConf(call, textOf(call.get(0, "key")), call.get(1, "value"));
    return self;
  },
  setAll: (self, call) => {
    setAllConf(call, call.get(0, "pairs") ?? UNKNOWN);
    return self;
  },
  setMaster: setting("spark.master"),
  setAppName: same,
  setIfMissing: (self, call) => {
    setConf(call, textOf(call.get(0, "key")), UNKNOWN);
    return self;
  },
  setExecutorEnv: same,
  setSparkHome: same,
};

export class Builder extends Model {
  override attribute(name: string): Value | undefined {
    return methodOf(BUILDER_METHODS, this, name);
  }

  /** Old code writes `SparkSession.Builder()`. */
  override call(): Value {
    return this;
  }

  override join(other: Model): Value | undefined {
    return other instanceof Builder ? this : undefined;
  }
}

const BUILDER_METHODS: Methods<Model> = {
  appName: same,
  enableHiveSupport: same,
  master: setting("spark.master"),
  remote: (self, call) => {
    setConf(call, "spark.remote", str(textOf(call.get(0)) ?? "sc://"));
    return self;
  },
  config: (self, call) => {
    const [key, conf, map] = [call.get(0, "key"), call.get(2, "conf"), call.get(-1, "map")];
    if (key) setConf(call, textOf(key), call.get(1, "value"));
    if (map) setAllConf(call, entriesOf(map) ? map : UNKNOWN);
    if (conf && !(conf instanceof StartConf)) setConf(call, undefined, UNKNOWN);
    return self;
  },
  getOrCreate: (_, call) => call.context.session,
  create: (_, call) => call.context.session,
};

export function setRuntimeConf(call: Call): Value {
  const key = textOf(call.get(0, "key"));
  // The driver's own settings are fixed once it has started.
  if (key === undefined || key.startsWith("spark.sql.")) setConf(call, key, call.get(1, "value"));
  return NONE;
}

/** `spark.conf`. */
export class RuntimeConf extends Model {
  override attribute(name: string): Value | undefined {
    return methodOf(RUNTIME_CONF_METHODS, this, name);
  }
}

const RUNTIME_CONF_METHODS: Methods<Model> = {
  set: (_, call) => setRuntimeConf(call),
  get: (_, call) => call.context.conf(textOf(call.get(0, "key")) ?? ANY_KEY) ?? UNKNOWN,
  unset: (_, call) => {
    const key = textOf(call.get(0, "key"));
    if (key !== undefined) call.context.registry("conf").delete(key);
    return NONE;
  },
};
