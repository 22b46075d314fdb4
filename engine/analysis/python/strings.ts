import type { Call } from "../core/context";
import type { Methods } from "../core/library";
import type { Text, Value } from "../core/value";
import { BYTES, bool, int, isAbsent, list, numberOf, outlined, str, textOf, textsOf, tuple } from "../core/values";
import { braceFormat } from "./formatting";

export const MAX_TEXT = 100_000;

type Method = Methods<Text>[string];

export function boundedText(text: string | undefined): Text {
  return text !== undefined && text.length <= MAX_TEXT ? outlined(text) : str();
}

/** A method of known text whose arguments are known text too. */
function onTexts<Result>(
  wrap: (result?: Result) => Value,
  run: (text: string, ...args: string[]) => Result | undefined,
): Method {
  return ({ value }, call) => {
    const args = call.positional.map((argument) => textOf(argument.value));
    const known = value !== undefined && call.keywords.size === 0 && !call.morePositional;
    return wrap(known && args.every((each) => each !== undefined) ? run(value, ...args) : undefined);
  };
}

function stripped(text: string, characters: string | undefined, left: boolean, right: boolean): string {
  const strips = (at: number): boolean =>
    characters ? characters.includes(text.charAt(at)) : /\s/.test(text.charAt(at));
  let [start, end] = [0, text.length];
  while (left && start < end && strips(start)) start++;
  while (right && start < end && strips(end - 1)) end--;
  return text.slice(start, end);
}

function affix(test: (text: string, affix: string) => boolean): Method {
  return ({ value }, call) => {
    const affixes = call.positional.length === 1 ? textsOf(call.get(0)) : undefined;
    return bool(value === undefined ? undefined : affixes?.some((each) => test(value, each)));
  };
}

function split({ value }: Text, call: Call, fromRight: boolean): Value {
  const [given, most] = [call.get(0, "sep"), numberOf(call.get(1, "maxsplit") ?? int(-1))];
  const separator = textOf(given);
  if (value === undefined || most === undefined || !(separator || (isAbsent(given) && most < 0)))
    return list([str()], false);
  let parts = separator ? value.split(separator) : (value.match(/\S+/g) ?? []);
  if (most >= 0 && parts.length > most + 1) {
    const cut = fromRight ? parts.length - most : most;
    const [before, after] = [parts.slice(0, cut), parts.slice(cut)];
    parts = fromRight ? [before.join(separator), ...after] : [...before, after.join(separator)];
  }
  return list(parts.map((part) => str(part)));
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
}

const strip = onTexts(str, (text, characters?: string) => stripped(text, characters, true, true));

export const STRING_METHODS: Methods<Text> = {
  casefold: onTexts(str, (text) => (/^[ -~]*$/.test(text) ? text.toLowerCase() : undefined)),
  lower: onTexts(str, (text) => text.toLowerCase()),
  upper: onTexts(str, (text) => text.toUpperCase()),
  capitalize: onTexts(str, capitalized),
  title: onTexts(str, (text) => text.replace(/\p{L}+/gu, capitalized)),
  strip: (self, call) =>
    self.outline !== undefined && call.positional.length === 0 ? outlined(self.outline.trim()) : strip(self, call),
  lstrip: onTexts(str, (text, characters?: string) => stripped(text, characters, true, false)),
  rstrip: onTexts(str, (text, characters?: string) => stripped(text, characters, false, true)),
  removeprefix: onTexts(str, (text, prefix = "") => (text.startsWith(prefix) ? text.slice(prefix.length) : text)),
  removesuffix: onTexts(str, (text, suffix = "") =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text,
  ),
  replace: onTexts(boundedText, (text, old = "", replacement = "") =>
    text.length * replacement.length > 10 * MAX_TEXT ? undefined : text.replaceAll(old, () => replacement),
  ),
  isdigit: onTexts(bool, (text) => /^\p{Nd}+$/u.test(text)),
  startswith: affix((text, prefix) => text.startsWith(prefix)),
  endswith: affix((text, suffix) => text.endsWith(suffix)),
  split: (self, call) => split(self, call, false),
  rsplit: (self, call) => split(self, call, true),
  partition: ({ value }, call) => {
    const separator = textOf(call.get(0));
    if (value === undefined || !separator) return tuple([str(), str(), str()]);
    const at = value.indexOf(separator);
    const parts = at < 0 ? [value, "", ""] : [value.slice(0, at), separator, value.slice(at + separator.length)];
    return tuple(parts.map((part) => str(part)));
  },
  zfill: ({ value }, call) => {
    const width = numberOf(call.get(0));
    return str(
      width !== undefined && width < MAX_TEXT && !/^[+-]/.test(value ?? "") ? value?.padStart(width, "0") : undefined,
    );
  },
  format: ({ value }, call) => braceFormat(value, call),
  join: ({ value }, call) => {
    const given = call.get(0);
    const content = given && call.context.iterate(given);
    const texts = content?.complete ? textsOf(list(content.items)) : undefined;
    if (value === undefined || texts === undefined) return str();
    const length = texts.reduce((sum, text) => sum + text.length + value.length, 0);
    return str(length > MAX_TEXT ? undefined : texts.join(value));
  },
  encode: () => BYTES,
  find: () => int(),
  count: () => int(),
};
