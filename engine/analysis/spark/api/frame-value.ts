import type { Call } from "../../core/context";
import { FrameModel, type FrameView } from "../../core/shape";
import type { Value } from "../../core/value";
import type { Relation } from "../plan/relation";
import { UNKNOWN_RELATION } from "../plan/relation";

/** A Spark frame, as its methods see one another's. */
export abstract class FrameValue extends FrameModel {
  constructor(readonly relation: Relation) {
    super();
  }

  override view(): FrameView {
    return { kind: "spark", shape: this.relation };
  }
}

/** Methods that make one frame from another. */
export type Transformations = Readonly<Record<string, (input: Relation, call: Call) => Relation>>;

/** Wraps a relation. It is handed to the objects that a frame makes, so that they need not import its class. */
export type MakeFrame = (relation: Relation) => Value;

export function relationOfValue(value: Value | undefined): Relation {
  return value instanceof FrameValue ? value.relation : UNKNOWN_RELATION;
}
