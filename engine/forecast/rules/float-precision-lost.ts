import { formatFloat } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const floatPrecisionLost = defineRule(
  {
    code: "float-precision-lost",
    title: "Floats lose precision",
    effect: "values",
    about:
      "Declaring a column as `float` rounds doubles to 24 bits, or about 7 digits. `pd.read_json`, and " +
      "`pd.read_csv` in pandas 2, use a fast parser that can get the last digits of a number wrong.",
    avoid: "Declare the column as `double`, or use the reader's exact parser.",
    example: { before: "0.1", after: "0.10000000149011612" },
  },
  (values: Values, fix: Fix | null, parser?: { call: string; suspects: Hits }) => {
    if (parser) {
      const message = `${parser.call} uses a fast parser, which can get the last digits of a number in ${named(values)} wrong.`;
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
