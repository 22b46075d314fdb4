import type { Call } from "../core/context";
import { type Methods, methodOf, moduleOf } from "../core/library";
import { Model, type Value } from "../core/value";
import { NONE, str, textOf } from "../core/values";
import { HARMLESS } from "./access";

/** `re`, for short names and the patterns that mean the same in JavaScript and cannot take long. */

const ATOM = String.raw`\[\^?(?:[ -Z^-~]|\\[sdw\W])+\]|\\[sdwSDW\W]|[\w ,.:;@#%&=/'"<>!~-]`;
/** Only an atom may be repeated, and never a group. */
const PORTABLE = new RegExp(String.raw`^(?:(?:${ATOM})[+*?]?|\((?:\?(?::|<?[=!]))?|[)|^$]|\\b)*$`);
const MAX_PATTERN_LENGTH = 60;
const MAX_REPEATS = 2;
const MAX_ALTERNATIVES = 5;
const SHORT_TEXT = /^[ -~]{0,100}$/;

function translated(pattern: string | undefined, anchored: (body: string) => string): RegExp | undefined {
  if (pattern === undefined || pattern.length > MAX_PATTERN_LENGTH || !PORTABLE.test(pattern)) return undefined;
  const signs = pattern.replace(/\\.|\(\?/g, "");
  if (signs.split(/[+*?]/).length > MAX_REPEATS + 1 || signs.split("|").length > MAX_ALTERNATIVES) return undefined;
  try {
    return new RegExp(anchored(pattern), "g");
  } catch {
    return undefined;
  }
}

/** The known texts that a call is given, where it has just so many arguments and so no flags. */
function textsGiven(call: Call, count: number): (string | undefined)[] {
  const plain =
    call.positional.length === count && call.keywords.size === 0 && !call.morePositional && !call.moreKeywords;
  return plain ? call.positional.map(({ value }) => textOf(value)) : [];
}

class Match extends Model {
  override attribute(): Value {
    return HARMLESS;
  }

  override truth(): boolean {
    return true;
  }
}

function matching(anchored: (body: string) => string): Methods<string | undefined>[string] {
  return (pattern, call) => {
    const [text] = textsGiven(call, 1);
    const regex = translated(pattern, anchored);
    if (!regex || text === undefined || !SHORT_TEXT.test(text)) return HARMLESS;
    return regex.test(text) ? new Match() : NONE;
  };
}

function substitute(pattern: string | undefined, call: Call): Value {
  const [replacement, text] = textsGiven(call, 2);
  const regex = translated(pattern, (body) => body);
  if (!regex || replacement === undefined || text === undefined) return str();
  if (!SHORT_TEXT.test(text) || !SHORT_TEXT.test(replacement) || /\\(?![1-9](?!\d))/.test(replacement)) return str();
  // After an empty match, Python alone tries the other alternatives at the same place.
  if (pattern?.includes("|") && [...text.matchAll(regex)].some(([found]) => found === "")) return str();
  const expanded = (...groups: unknown[]): string =>
    replacement.replace(/\\(\d)/g, (_, place) => String(groups[place] ?? ""));
  return str(text.replace(regex, expanded));
}

const METHODS: Methods<string | undefined> = {
  sub: substitute,
  search: matching((body) => body),
  match: matching((body) => `^(?:${body})`),
  fullmatch: matching((body) => `^(?:${body})$`),
};

class Pattern extends Model {
  constructor(private readonly pattern: string | undefined) {
    super();
  }

  override attribute(name: string): Value {
    return methodOf(METHODS, this.pattern, name) ?? HARMLESS;
  }
}

export const PATTERN_MODULE = moduleOf({
  compile: (call) => new Pattern(textsGiven(call, 1)[0]),
  ...Object.fromEntries(
    Object.entries(METHODS).map(([name, method]) => [
      name,
      (call: Call) => method(textOf(call.get(0)), call.withPositional(call.positional.slice(1))),
    ]),
  ),
});
