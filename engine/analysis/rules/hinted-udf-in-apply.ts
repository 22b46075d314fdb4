import type { Argument, Call } from "../core/context";
import type { SourceEdit } from "../core/problem";
import { DiagnosticRule } from "../core/rule";
import { contains, type Site, textAt } from "../core/site";
import type { UdfDefinition } from "../core/udf";
import { UserFunction } from "../core/value";

export const hintedUdfInApply = new DiagnosticRule({
  code: "hinted-udf-in-apply",
  title: "`groupBy().apply()` is given a UDF with type hints",
  severity: "error",
  about:
    "`groupBy().apply()` takes only a `GROUPED_MAP` UDF, and type hints on a `pandas_udf` make a scalar one. " +
    "It raises in every version of Spark, though tutorials teach it.",
  example: `@F.pandas_udf("id long")
def first(group: pd.DataFrame) -> pd.DataFrame:
    return group.head(1)


spark.range(9).groupBy("id").apply(first)`,
  fix: "Call `applyInPandas` with the plain function and its schema, as the quick fix does.",
});

function occurrences(name: string, text: string, followedBy = ""): number {
  return text.match(new RegExp(`(?<![\\w.])${name}(?!\\w)${followedBy}`, "g"))?.length ?? 0;
}

/** Whether the schema's text means the same at the call: a plain string, or a global that is set once. */
function meansTheSameAtCall(schema: string, text: string): boolean {
  if (/^("[^"\\\n]*"|'[^'\\\n]*')$/.test(schema)) return true;
  if (!/^[A-Za-z_]\w*$/.test(schema)) return false;
  const setOnce =
    occurrences(schema, text, String.raw`\s*(?::[^=\n]+)?=(?!=)`) === 1 && new RegExp(`^${schema}\\b`, "m").test(text);
  return setOnce && !new RegExp(String.raw`\b(def|lambda|for|as)\b[^\n]*(?<![\w.])${schema}\b`).test(text);
}

/** Makes a plain function of the UDF, where nothing else uses it. */
function undecorate({ function: target, site, typeArgument }: UdfDefinition, use: Site): SourceEdit[] | undefined {
  const { source } = use;
  if (!(target instanceof UserFunction) || target.site.source !== source || !typeArgument) return undefined;
  const [decorator, ...others] = target.decorators;
  const schema = textAt(typeArgument.site);
  if (!decorator || others.length > 0 || !contains(decorator, site) || !meansTheSameAtCall(schema, source.text))
    return undefined;
  const between = source.text.slice(decorator.end, target.site.start);
  if (textAt(use) !== target.name || occurrences(target.name, source.text) !== 2 || between.trim() !== "")
    return undefined;
  return [
    { site: { source, start: decorator.start, end: target.site.start }, text: "" },
    { site: use, text: `${target.name}, schema=${schema}` },
  ];
}

export function reportHintedUdf(call: Call, { site }: Argument, definition: UdfDefinition): void {
  if (definition.kind === "unknown") return;
  const name = textAt(site);
  const plain = /^[\w.]+$/.test(name) && call.positional.length === 1 && textAt(call.nameSite) === "apply";
  const edits = undecorate(definition, site) ?? [{ site, text: `${name}.func, schema=${name}.returnType` }];
  const rewritable = plain && definition.kind === "series" && ["struct", "unknown"].includes(definition.type.kind);
  hintedUdfInApply.report(call.context, {
    severity: "error",
    site: { ...call.nameSite, end: call.site.end },
    message:
      "apply() takes only a GROUPED_MAP pandas UDF, and one with type hints is not of that type. Use applyInPandas with the plain function and its schema.",
    fixes: rewritable
      ? [{ title: "Use applyInPandas", edits: [{ site: call.nameSite, text: "applyInPandas" }, ...edits] }]
      : [],
  });
}
