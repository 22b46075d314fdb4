import { UNKNOWN_SHAPE } from "./core/shape";
import { UNKNOWN } from "./core/values";
import type { Domain } from "./python/run";
import { SESSION, SESSION_CLASS, SESSION_LIBRARY, sparkContext } from "./session/session";
import { attributeOfUnknown, DATA_FRAME_CLASS, rowValue, SPARK_LIBRARY, sparkFrame } from "./spark";

export const DOMAIN: Domain = {
  libraries: [SESSION_LIBRARY, SPARK_LIBRARY],
  session: SESSION,
  global: (name, run) => {
    if (name === "sc") return sparkContext(run, { source: run.source, start: 0, end: 0 });
    return name === "spark" || name === "sqlContext" ? SESSION : undefined;
  },
  attribute: (owner, name) => (owner.kind === "unknown" ? attributeOfUnknown(name) : undefined),
  parameter: (name, annotation) => {
    if (annotation === DATA_FRAME_CLASS) return sparkFrame(UNKNOWN_SHAPE);
    return annotation === SESSION_CLASS || name === "spark" ? SESSION : UNKNOWN;
  },
  record: (fields) => rowValue(fields, true),
  observe: () => {},
};
