import type { SparkField } from "../../schema/spark-type";
import type { SourceFix } from "../core/problem";
import { DiagnosticRule, type Reporter } from "../core/rule";
import type { Site } from "../core/site";

export const unionWidthMismatch = new DiagnosticRule({
  code: "union-width-mismatch",
  title: "The frames of a union have different numbers of columns",
  severity: "error",
  about:
    "The two sides of `union`, `unionByName`, `intersect`, `subtract` or SQL's `UNION` have different numbers " +
    "of columns, so Spark raises.",
  example: `ids = spark.range(3)
ids.union(ids.withColumn("paid", F.lit(True)))`,
  fix:
    "Select the same columns on both sides. The quick fix is `unionByName(…, allowMissingColumns=True)`, which " +
    "fills the missing columns with nulls.",
});

/** The two frames of a union or another set operation, with all their columns known. */
export interface UnionSides {
  /** The operation, as the program writes it. */
  name: string;
  site: Site;
  left: readonly SparkField[];
  right: readonly SparkField[];
  sameName(a: string, b: string): boolean;
}

const MAX_LISTED = 5;

export function reportUnionWidths(
  context: Reporter,
  { name, site, left, right, sameName }: UnionSides,
  fix: SourceFix | undefined,
): void {
  const onlyIn = (side: string, columns: readonly SparkField[], others: readonly SparkField[]): string => {
    const names = columns
      .map((column) => column.name)
      .filter((own) => !others.some((other) => sameName(own, other.name)));
    const more = names.length > MAX_LISTED ? " and more" : "";
    return names.length > 0 ? ` Only the ${side} has ${names.slice(0, MAX_LISTED).join(", ")}${more}.` : "";
  };
  unionWidthMismatch.report(context, {
    severity: "error",
    site,
    message:
      `${name} needs the same number of columns in both frames, but these have ${left.length} and ${right.length} columns.` +
      `${onlyIn("first", left, right)}${onlyIn("second", right, left)}`,
    fixes: fix ? [fix] : [],
  });
}
