import { AGGREGATES, WINDOW_FUNCTIONS } from "./aggregates";
import { COLLECTION_FUNCTIONS } from "./collections";
import { GENERAL_FUNCTIONS } from "./general";
import { GENERATORS } from "./generators";
import { NUMBER_FUNCTIONS } from "./numbers";
import { OPERATORS } from "./operators";
import { type Signature, signaturesOf } from "./signature";
import { SKETCH_AGGREGATES, SKETCH_FUNCTIONS } from "./sketches";
import { TEXT_FUNCTIONS } from "./text";
import { TIME_FUNCTIONS } from "./time";

/** Spark's functions by their names in SQL. */
export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map([
  ...[NUMBER_FUNCTIONS, TEXT_FUNCTIONS, TIME_FUNCTIONS, COLLECTION_FUNCTIONS].flatMap((table) => signaturesOf(table)),
  ...[GENERAL_FUNCTIONS, GENERATORS, WINDOW_FUNCTIONS, SKETCH_FUNCTIONS].flatMap((table) => signaturesOf(table)),
  ...[AGGREGATES, SKETCH_AGGREGATES].flatMap((table) => signaturesOf(table, true)),
]);

export const OPERATOR_SIGNATURES: ReadonlyMap<string, Signature> = new Map(signaturesOf(OPERATORS));
