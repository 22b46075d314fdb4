import { throughFloat } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const integerPrecisionLost = defineRule(
  {
    code: "integer-precision-lost",
    title: "Integers lose digits",
    effect: "values",
    about:
      "NumPy's integers have no null, so a single null turns an integer column into float64, which holds only 53 bits. " +
      "Larger integers are rounded, and different ids can become equal. With Arrow the same happens inside arrays, " +
      "maps and structs. It also happens in `pd.read_parquet` and `pd.read_csv`, to `Int64` without Arrow, and under " +
      "a schema that says `double` or `float`.",
    avoid: "Carry the integers in a type that has nulls, such as `Int64`.",
    example: { before: "9007199254740993", after: "9007199254740992" },
  },
  (values: Values, rounding: { cause: string; given: Truth; bits?: 32 | 64; fix: Fix | null }) => {
    const { cause, given, bits = 64, fix } = rounding;
    return {
      ...hitsAt(values, values.where({ is: "roundedBy", bits }), given),
      message: `${cause}, which rounds integers past 2^${bits === 64 ? 53 : 24}.`,
      after: (value) => throughFloat(value ?? "0", bits),
      fix,
    };
  },
);
