import type { Argument, Call } from "../../core/context";
import type { SourceEdit } from "../../core/problem";
import { contains, type Site, textAt } from "../../core/site";
import { UserFunction } from "../../core/value";
import type { Definition } from "./udf";

/** `groupBy().apply()` takes only a grouped-map UDF, and type hints never make one. */

function occurrences(name: string, text: string, followedBy = ""): number {
  return text.match(new RegExp(`(?<![\\w.])${name}(?!\\w)${followedBy}`, "g"))?.length ?? 0;
}

/** Whether the schema's text means the same at the call: a plain string, or a global that is set once. */
function travels(schema: string, text: string): boolean {
  if (/^("[^"\\\n]*"|'[^'\\\n]*')$/.test(schema)) return true;
  if (!/^[A-Za-z_]\w*$/.test(schema)) return false;
  const setOnce =
    occurrences(schema, text, String.raw`\s*(?::[^=\n]+)?=(?!=)`) === 1 && new RegExp(`^${schema}\\b`, "m").test(text);
  return setOnce && !new RegExp(String.raw`\b(def|lambda|for|as)\b[^\n]*(?<![\w.])${schema}\b`).test(text);
}

/** Makes a plain function of the UDF, where nothing else uses it. */
function undecorate({ function: target, site, typeArgument }: Definition, use: Site): SourceEdit[] | undefined {
  const { source } = use;
  if (!(target instanceof UserFunction) || target.site.source !== source || !typeArgument) return undefined;
  const [decorator, ...others] = target.decorators;
  const schema = textAt(typeArgument.site);
  if (!decorator || others.length > 0 || !contains(decorator, site) || !travels(schema, source.text)) return undefined;
  const between = source.text.slice(decorator.end, target.site.start);
  if (textAt(use) !== target.name || occurrences(target.name, source.text) !== 2 || between.trim() !== "")
    return undefined;
  return [
    { site: { source, start: decorator.start, end: target.site.start }, text: "" },
    { site: use, text: `${target.name}, schema=${schema}` },
  ];
}

export function reportWrongUdf(call: Call, { site }: Argument, definition: Definition): void {
  if (definition.kind === "unknown") return;
  const name = textAt(site);
  const plain = /^[\w.]+$/.test(name) && call.positional.length === 1 && textAt(call.nameSite) === "apply";
  const edits = undecorate(definition, site) ?? [{ site, text: `${name}.func, schema=${name}.returnType` }];
  const rewritable = plain && definition.kind === "series" && ["struct", "unknown"].includes(definition.type.kind);
  call.context.report({
    code: "hinted-udf-in-apply",
    severity: "error",
    site: { ...call.nameSite, end: call.site.end },
    message:
      "apply() takes only a GROUPED_MAP pandas UDF, which type hints never make. Use applyInPandas with the plain function and its schema.",
    fixes: rewritable
      ? [{ title: "Use applyInPandas", edits: [{ site: call.nameSite, text: "applyInPandas" }, ...edits] }]
      : [],
  });
}
