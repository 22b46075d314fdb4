import { formatSparkType, type SparkType } from "../../schema/spark-type";
import { toPlaces } from "../../values/numbers";
import { counted } from "../../values/words";
import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const fractionCut = defineRule(
  {
    code: "fraction-cut",
    title: "Decimal places are lost",
    effect: "values",
    about:
      "If the schema declares an integer, an unsafe Arrow cast drops everything after the decimal point. Without " +
      "Arrow, decimals are rounded to the schema's scale, or to 18 places if there is no schema.",
    avoid: "Use a type with enough decimal places.",
    example: { before: "2.9", after: "2" },
  },
  (values: Values, type: SparkType, fix: Fix | null) => {
    const places = type.kind === "decimal" ? type.scale : 0;
    return {
      ...hitsAt(values, values.where({ is: "finerThan", places })),
      message: `${named(values)} becomes ${formatSparkType(type)}, which keeps ${counted(places, "decimal place")}.`,
      after: (value) => toPlaces(value ?? "0", places, type.kind === "decimal" ? "round" : "cut"),
      fix,
    };
  },
);
