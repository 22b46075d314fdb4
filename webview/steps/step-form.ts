import type { Step } from "../../engine/protocol";
import { parseCount } from "../format";

export type StepKind = Exclude<Step["kind"], "convert">;

/** What the user has typed. */
export interface StepForm {
  count: string;
  percent: string;
  seed: string;
  weights: string;
  keep: string;
  index: string;
  keys: number[];
}

export type TextFieldName = Exclude<keyof StepForm, "keys">;

export const EMPTY_FORM: StepForm = {
  count: "8",
  percent: "10",
  seed: "42",
  weights: "80, 20",
  keep: "1",
  index: "0",
  keys: [],
};

export const LABELS: Record<TextFieldName, string> = {
  count: "Partitions",
  percent: "Percent",
  seed: "Seed",
  weights: "Weights",
  keep: "Split to keep",
  index: "Partition",
};

export const KINDS: Record<StepKind, { title: string; fields: TextFieldName[] }> = {
  repartition: { title: "Repartition", fields: ["count"] },
  sample: { title: "Sample", fields: ["percent", "seed"] },
  split: { title: "Split", fields: ["weights", "keep", "seed"] },
  partition: { title: "One partition", fields: ["index"] },
};

/** Throws if a field is not a valid number. The engine checks anything that depends on the frame. */
export function stepOf(kind: StepKind, form: StepForm): Step {
  const refuse = (field: TextFieldName, wanted: string): never => {
    throw new Error(`${LABELS[field]}: enter ${wanted}.`);
  };
  const whole = (field: TextFieldName, least = 0): number => {
    const number = parseCount(form[field]) ?? -1;
    return number >= least ? number : refuse(field, `a whole number, ${least} or more`);
  };
  if (kind === "repartition") return { kind, count: whole("count", 1), keys: form.keys };
  if (kind === "partition") return { kind, index: whole("index") };
  if (kind === "sample") {
    const percent = Number(form.percent.replace("%", ""));
    if (!(percent > 0 && percent <= 100)) refuse("percent", "a number above 0, and at most 100");
    return { kind, fraction: Number((percent / 100).toPrecision(12)), seed: whole("seed") };
  }
  const weights = form.weights
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
  if (weights.length < 2 || !weights.every((weight) => weight > 0 && Number.isFinite(weight))) {
    refuse("weights", "two or more numbers above 0, such as 80, 20");
  }
  if (whole("keep", 1) > weights.length) refuse("keep", `the number of a split, from 1 to ${weights.length}`);
  return { kind, weights, keep: whole("keep") - 1, seed: whole("seed") };
}
