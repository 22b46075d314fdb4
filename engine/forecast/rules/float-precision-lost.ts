import { formatFloat } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const floatPrecisionLost = defineRule(
  {
    code: "float-precision-lost",
    title: "Floats lose digits",
    effect: "values",
    about:
      "A schema that says `float` rounds doubles to 24 bits. `pd.read_json`, and `pd.read_csv` in pandas 2, use a " +
      "quick parser that can miss the last digits of a number.",
    avoid: "Say `double`, or ask the reader for its exact parser.",
    example: { before: "0.1", after: "0.10000000149011612" },
  },
  (values: Values, fix: Fix | null, parser?: { call: string; suspects: Hits }) => {
    if (parser) {
      const message = `${parser.call} parses quickly, and can miss the last digits of a number in ${named(values)}.`;
      return { ...hitsAt(values, parser.suspects, undefined), message, fix };
    }
    return {
      ...hitsAt(values, values.where({ is: "roundedBy", bits: 32 })),
      message: `The schema makes ${named(values)} a float, which keeps about 7 digits.`,
      after: (value) => formatFloat(Math.fround(Number(value))),
      fix,
    };
  },
);
