import type { FactSource } from "../../forecast/facts/facts";
import type { MachineZone, ProfileLayer } from "../../forecast/profile";
import type { DialectChoices, FileSchema } from "../../schema/frame-schema";
import type { SparkField } from "../../schema/spark-type";
import type { PythonSource } from "./site";

export interface KnownFile {
  /** Where it was found. */
  path: string;
  schema: FileSchema;
  facts: FactSource;
}

/** All that the analysis knows of the world outside one source. No method waits. */
export interface AnalysisHost {
  /** The profile, without what the code itself sets. */
  layers: readonly ProfileLayer[];
  machineZone: MachineZone;
  /** The workspace folder. */
  root: string | undefined;
  /** Codes that a setting or a flag silences. */
  ignoredCodes: readonly string[];
  /** Leaves out all that only hover, hints and the list of frames need. */
  diagnosticsOnly?: boolean;
  /** The Spark frames that a running kernel holds, by variable. */
  kernelFrames?: ReadonlyMap<string, readonly SparkField[]>;
  /** A Python file or notebook. The same object must come back for as long as its text is the same. */
  source(path: string): PythonSource | undefined;
  /**
   * The first of these paths that exists, where it has been read by now. A host that is asked for a file or a fact
   * that it does not have yet fetches it and runs the analysis again.
   */
  data(paths: readonly string[], dialect?: DialectChoices): KnownFile | undefined;
}
