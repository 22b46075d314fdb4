import { formatFloat } from "../../values/numbers";
import type { Call } from "../core/context";
import type { Value } from "../core/value";
import { GAP, itemsOf, numberOf, outlineOf, str, UNKNOWN } from "../core/values";
import { dictItem } from "./dicts";
import { boundedText } from "./strings";

/** `str()`, `format()` and `%`, for the cases whose text is certain. The rest give an unknown string. */

const SPECIFICATION = /^(?:(.)?([<>]))?(0)?(\d{1,3})?(?:\.(\d{1,2}))?([dsf])?$/;

export function shown(value: Value): string | undefined {
  switch (value.kind) {
    case "none":
      return "None";
    case "bool":
      return value.value === undefined ? undefined : value.value ? "True" : "False";
    case "int":
    case "str":
      return value.value?.toString();
    case "float":
      return value.value !== undefined && Number.isFinite(value.value) ? formatFloat(value.value) : undefined;
    case "scalar":
      return value.type.kind === "date" || value.type.kind === "decimal" ? value.text : undefined;
    case "model":
      return value.text?.();
    default:
      return undefined;
  }
}

export function represented(value: Value): string | undefined {
  if (value.kind !== "str") return value.kind === "model" || value.kind === "scalar" ? undefined : shown(value);
  return value.value !== undefined && /^[ -&(-[\]-~]*$/.test(value.value) ? `'${value.value}'` : undefined;
}

export function formatted(
  value: Value,
  conversion: string | undefined,
  specification: string | undefined,
): string | undefined {
  const converted = conversion === undefined ? value : str(conversion === "s" ? shown(value) : represented(value));
  if (specification === "") return shown(converted);
  const match = specification === undefined ? null : SPECIFICATION.exec(specification);
  if (match === null || !["int", "float", "str"].includes(converted.kind)) return undefined;
  const [, fill, align, zero, width, precision, type] = match;
  const number = numberOf(converted);
  // JavaScript rounds a tie away from zero, and Python to the even digit.
  const tie = number !== undefined && Math.abs(number * 10 ** Number(precision ?? 6)) % 1 === 0.5;
  if (tie || (precision !== undefined && type !== "f") || (zero && (number ?? -1) < 0)) return undefined;
  const text = type === "f" ? number?.toFixed(Number(precision ?? 6)) : shown(converted);
  const left = align === "<" || (align === undefined && converted.kind === "str");
  return text?.[left ? "padEnd" : "padStart"](Number(width ?? 0), fill ?? zero ?? " ");
}

/** The same, with gaps for what is not known. */
export function formattedOutline(
  value: Value,
  conversion: string | undefined,
  specification: string | undefined,
): string {
  const asItIs = value.kind === "str" && specification === "" && (conversion ?? "s") === "s";
  return asItIs ? outlineOf(value) : (formatted(value, conversion, specification) ?? GAP);
}

function substituted(
  template: string | undefined,
  pattern: RegExp,
  fill: (parts: (string | undefined)[]) => string | undefined,
): Value {
  let known = true;
  const text = template?.replace(pattern, (...parts: (string | undefined)[]) => {
    const filled = known ? fill(parts) : undefined;
    known &&= filled !== undefined;
    return filled ?? "";
  });
  return boundedText(known ? text : undefined);
}

export function braceFormat(template: string | undefined, call: Call): Value {
  let next = 0;
  return substituted(
    template,
    /\{\{|\}\}|\{(\w*)(?:!(\w))?(?::([^{}]*))?\}|\{/g,
    ([whole, field, conversion, specification]) => {
      if (field === undefined) return whole === "{" ? undefined : whole?.charAt(0);
      const value = /^\d*$/.test(field) ? call.get(field === "" ? next++ : Number(field)) : call.get(-1, field);
      return value && formattedOutline(value, conversion, specification ?? "");
    },
  );
}

export function percentFormat(template: string | undefined, given: Value): Value {
  const values = given.kind === "tuple" ? (itemsOf(given) ?? []) : [given];
  let next = 0;
  return substituted(template, /%(?:\((\w+)\))?([\d.]*)(.)/gs, ([, key, width = "", type]) => {
    if (type === "%") return "%";
    const value = (key === undefined ? values[next++] : given.kind === "dict" && dictItem(given, str(key))) || UNKNOWN;
    if (type === "s" || type === "r") return width === "" ? formattedOutline(value, type, "") : GAP;
    return type === "f" || (type === "d" && (value.kind === "int" || value.kind === "unknown"))
      ? formattedOutline(value, undefined, width + type)
      : undefined;
  });
}
