import { sparkIdentifier } from "../../schema/quoting";
import type { NamedColumn, NamePart } from "../core/names";
import { DiagnosticRule, type Reporter } from "../core/rule";
import type { Site } from "../core/site";

export const ambiguousColumn = new DiagnosticRule({
  code: "ambiguous-column",
  title: "A name matches two columns",
  severity: "error",
  about:
    "Two columns have the name, as after a join on a condition, or with `id` beside `ID`. In classic Spark it " +
    "is also reported for `df.a` after a join whose two sides both come from `df`.",
  example: `left, right = spark.range(3), spark.range(5)
left.join(right, left.id == right.id).select("id")`,
  fix:
    "Join on the column name, or give each side an alias. Where both have one, the quick fix writes " + "`alias.name`.",
});

export function reportAmbiguous(context: Reporter, part: NamePart, columns: readonly NamedColumn[]): void {
  const choices = columns.map(({ qualifier = [], name }) =>
    [...qualifier.slice(-1), name].map(sparkIdentifier).join("."),
  );
  const qualified = columns.every((column) => column.qualifier) && new Set(choices).size === columns.length;
  const advice = qualified
    ? `Did you mean ${choices.map((choice) => `"${choice}"`).join(" or ")}?`
    : new Set(columns.map((column) => column.name)).size > 1
      ? "Spark is not case-sensitive, so rename one of them."
      : "Rename one of them, join on the column name, or select it from its own frame, as in df.id.";
  const writable = qualified && part.as === "reference" && choices.every((choice) => /^[\w.]+$/.test(choice));
  ambiguousColumn.report(context, {
    severity: "error",
    site: part.site,
    message: `"${part.name}" is ambiguous: the frame has ${columns.length} columns of that name. ${advice}`,
    fixes: writable
      ? choices.map((text) => ({ title: `Change to "${text}"`, edits: [{ site: part.site, text }] }))
      : [],
  });
}

export function reportAmbiguousSelfJoin(context: Reporter, name: string, site: Site): void {
  const message = `"${name}" is ambiguous: both sides of the join come from this frame. Give each side an alias, and write col("alias.${name}").`;
  ambiguousColumn.report(context, { severity: "error", site, message });
}
