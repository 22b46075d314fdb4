import type { Answer, Question, Range, Test } from "./question";

/** Gives what is already known, at once. */
export type FactSource = (question: Question) => Answer | undefined;

const MOST_NAMES = 2000;
const rangeKeys = new WeakMap<Range[], string>();
const names = new Map<string, string>();
let named = 0;

/** Long patterns and a zone's hundreds of ranges recur for every column, so each goes by a short name. */
function nameOf(text: string): string {
  const known = names.get(text);
  if (known !== undefined) return known;
  if (names.size > MOST_NAMES) names.clear();
  const name = `#${named++}`;
  names.set(text, name);
  return name;
}

function keyOfRanges(ranges: Range[]): string {
  if (ranges.length <= 2) return ranges.join(";");
  const key = rangeKeys.get(ranges) ?? nameOf(ranges.join(";"));
  rangeKeys.set(ranges, key);
  return key;
}

function keyOfTest(test: Test): string {
  if (test.is === "within") return `within(${keyOfRanges(test.ranges)})`;
  if (test.is === "matching") return `matching(${nameOf(test.pattern)})`;
  if (test.is === "not") return `not(${keyOfTest(test.test)})`;
  if (test.is === "all" || test.is === "some") return `${test.is}(${test.tests.map(keyOfTest).join()})`;
  return test.is === "any" || test.is === "null" ? test.is : JSON.stringify(test);
}

/** The same for questions that ask the same. */
export function keyOf(question: Question): string {
  if (!("of" in question)) return question.ask;
  const { column, steps, where } = question.of;
  const detail = "unit" in question ? question.unit : "limit" in question ? question.limit : "";
  return `${question.ask} ${detail} ${column} ${steps.length > 0 ? JSON.stringify(steps) : ""} ${keyOfTest(where)}`;
}

/**
 * What one run of the forecast knows, and what it wished to know. The forecast never waits: it goes on without a
 * missing fact and calls the finding possible. Whoever can read the data answers `wanted()` and runs it again.
 */
export class Facts {
  private readonly open = new Map<string, Question>();

  constructor(
    private readonly source: FactSource = () => undefined,
    /** Where these are about some of a file's rows: the facts about all of them, from which a read takes its types. */
    readonly ofSource?: Facts,
  ) {}

  get<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    const answer = this.peek(question);
    const settled = answer !== undefined && (answer.exact || question.ask === "distinct");
    if (!settled) this.open.set(keyOf(question), question);
    return answer;
  }

  /** The number of rows, or null where it is not known exactly. */
  exactRows(): number | null {
    const rows = this.get({ ask: "rows" });
    return rows?.exact ? rows.value : null;
  }

  /** An answer that is welcome where it is at hand, and not worth reading data for. */
  peek<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    return this.source(question) as Answer<Asked> | undefined;
  }

  /** The questions that had no exact answer. */
  wanted(): Question[] {
    return [...this.open.values()];
  }
}
