import { formatSparkType, type SparkField, type SparkType } from "../../schema/spark-type";
import type { SourceFix } from "../core/problem";
import { DiagnosticRule, type Reporter } from "../core/rule";
import type { UnionSides } from "./union-width-mismatch";

export const unionOrderMismatch = new DiagnosticRule({
  code: "union-order-mismatch",
  title: "A union puts values in the wrong column",
  severity: "warning; error where the two columns have no common type",
  about: "`union` matches columns by position, and a name is at different positions in the two frames.",
  example: `sent = spark.createDataFrame([("Ann", "Bo")], "payer string, payee string")
sent.union(sent.select("payee", "payer"))`,
  fix:
    "Select the columns in the same order. Where both frames have the same names, the quick fix is " + "`unionByName`.",
});

export function checkUnionOrder(
  context: Reporter,
  { name, site, left, right, sameName }: UnionSides,
  hasCommonType: (a: SparkType, b: SparkType) => boolean,
  byName: SourceFix | undefined,
): void {
  const has = (columns: readonly SparkField[], wanted: SparkField): boolean =>
    columns.some((column) => sameName(column.name, wanted.name));
  const pairs = left.flatMap((first, index) => {
    const second = right[index];
    return second && !sameName(first.name, second.name) ? { first, second } : [];
  });
  const misplaced = pairs.find(({ first, second }) => has(right, first) || has(left, second));
  if (!misplaced) return;
  const sameNames = pairs.every(({ first, second }) => has(right, first) && has(left, second));
  const clash = pairs.find(({ first, second }) => !hasCommonType(first.type, second.type));
  const { first, second } = clash ?? misplaced;
  const outcome = clash
    ? `, and Spark has no common type for ${formatSparkType(first.type)} and ${formatSparkType(second.type)}`
    : "";
  unionOrderMismatch.report(context, {
    severity: clash ? "error" : "warning",
    site,
    message: `${name} matches columns by position, so "${first.name}" of the first frame is combined with "${second.name}" of the second${outcome}. Select the columns in the same order.`,
    fixes: sameNames && byName ? [byName] : [],
  });
}
