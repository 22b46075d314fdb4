import { InputError } from "../errors";
import { LIMITS } from "../formats/limits";
import { formatCount } from "../values/words";
import type { Step } from "./step";

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

function problemOf(step: Step, columns: number, last: boolean): string | false {
  if ("seed" in step && !Number.isSafeInteger(step.seed)) return "The seed must be a whole number.";
  switch (step.kind) {
    case "repartition":
      if (!step.keys.every((key) => isIndex(key, columns))) return "A key must be one of the frame's columns.";
      return (
        !isIndex(step.count - 1, LIMITS.files) &&
        `The number of partitions must be from 1 to ${formatCount(LIMITS.files)}.`
      );
    case "sample":
      return !(step.fraction >= 0 && step.fraction <= 1) && "The sample fraction must be from 0 to 1.";
    case "split":
      if (!step.weights.every((weight) => weight >= 0 && Number.isFinite(weight)) || !step.weights.some(Boolean))
        return "The weights of a split must be 0 or more, and not all 0.";
      return (
        !isIndex(step.keep, step.weights.length) && "The split to keep must be one of those that the weights make."
      );
    case "partition":
      return (
        !isIndex(step.index, Number.POSITIVE_INFINITY) && "A partition's number must be a whole number, 0 or more."
      );
    case "convert":
      return !last && "The preview of a conversion must be the last step.";
  }
}

export function checkSteps(steps: readonly Step[], columns: number): void {
  for (const [index, step] of steps.entries()) {
    const problem = problemOf(step, columns, index === steps.length - 1);
    if (problem) throw new InputError(problem);
  }
}
