import { throughFloat } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const integerPrecisionLost = defineRule(
  {
    code: "integer-precision-lost",
    title: "Integers lose precision",
    effect: "values",
    about:
      "NumPy's integers cannot store null, so a single null turns an integer column into float64, which has only " +
      "53 bits of precision. Larger integers are rounded, and different ids can become equal. With Arrow, the " +
      "same happens inside arrays, maps and structs. It also happens in `pd.read_parquet` and `pd.read_csv`, to " +
      "`Int64` columns without Arrow, and if the schema declares `double` or `float`.",
    avoid:
      "Use a nullable type such as `Int64` from the start, because a later cast cannot restore the digits. For " +
      "`toPandas()`, cast the column to string in Spark first.",
    example: { before: "9007199254740993", after: "9007199254740992" },
  },
  (values: Values, rounding: { cause: string; given: Truth; bits?: 32 | 64; fix: Fix | null }) => {
    const { cause, given, bits = 64, fix } = rounding;
    return {
      ...hitsAt(values, values.where({ is: "roundedBy", bits }), given),
      message: `${cause}, which rounds integers above 2^${bits === 64 ? 53 : 24}.`,
      after: (value) => throughFloat(value ?? "0", bits),
      fix,
    };
  },
);
