import type { Answer, Question, Range, Test } from "./question";

/** Returns an answer only if it is already known. */
export type FactSource = (question: Question) => Answer | undefined;

const MOST_NAMES = 2000;
const rangeKeys = new WeakMap<Range[], string>();
const names = new Map<string, string>();
let named = 0;

/** Long patterns and a zone's hundreds of ranges recur for every column, so each gets a short key. */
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

/** A cache key: equal questions have equal keys. */
export function keyOf(question: Question): string {
  if (!("of" in question)) return question.ask;
  const { column, steps, where } = question.of;
  const detail = "unit" in question ? question.unit : "limit" in question ? question.limit : "";
  return `${question.ask} ${detail} ${column} ${steps.length > 0 ? JSON.stringify(steps) : ""} ${keyOfTest(where)}`;
}

/**
 * The facts about the data that one run of the forecast has, and those it still needs. The forecast never waits: if a
 * fact is missing, it reports the finding as possible. The caller answers `wanted()` and runs the forecast again.
 */
export class Facts {
  private readonly open = new Map<string, Question>();

  constructor(
    private readonly source: FactSource = () => undefined,
    /** If these facts cover a subset of a file, the facts about the whole file, which decide the column types. */
    readonly ofSource?: Facts,
  ) {}

  get<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    const answer = this.peek(question);
    const settled = answer !== undefined && (answer.exact || question.ask === "distinct");
    if (!settled) this.open.set(keyOf(question), question);
    return answer;
  }

  /** The number of rows, or null if it is not known exactly. */
  exactRows(): number | null {
    const rows = this.get({ ask: "rows" });
    return rows?.exact ? rows.value : null;
  }

  /** Returns the answer if it is already known, without asking for a scan. */
  peek<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    return this.source(question) as Answer<Asked> | undefined;
  }

  /** The questions that had no exact answer. */
  wanted(): Question[] {
    return [...this.open.values()];
  }
}
