import { requirePrograms } from "./system.mjs";

/** Spark 4 needs Java 17 or later, and 3.5 runs on it. */
export function ensureJava() {
  if (!process.env.JAVA_HOME) requirePrograms({ java: "openjdk-17-jre-headless" });
}
