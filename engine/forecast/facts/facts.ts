import type { Answer, Question, Range, Test } from "./question";

/** Gives what is already known, at once. */
export type FactSource = (question: Question) => Answer | undefined;

const MOST_NAMED_RANGES = 2000;
const rangeKeys = new WeakMap<Range[], string>();
const rangeNames = new Map<string, string>();
let namedRanges = 0;

/** A zone's hundreds of ranges recur for every column, so each such list is spelled out once and then goes by a name. */
function keyOfRanges(ranges: Range[]): string {
  if (ranges.length <= 2) return ranges.join(";");
  const known = rangeKeys.get(ranges);
  if (known !== undefined) return known;
  const spelled = ranges.join(";");
  const name = rangeNames.get(spelled) ?? `#${namedRanges++}`;
  if (rangeNames.size > MOST_NAMED_RANGES) rangeNames.clear();
  rangeNames.set(spelled, name);
  rangeKeys.set(ranges, name);
  return name;
}

function keyOfTest(test: Test): string {
  if (test.is === "within") return `within(${keyOfRanges(test.ranges)})`;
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

  constructor(private readonly source: FactSource = () => undefined) {}

  get<Asked extends Question>(question: Asked): Answer<Asked> | undefined {
    const answer = this.peek(question);
    const settled = answer !== undefined && (answer.exact || question.ask === "distinct");
    if (!settled) this.open.set(keyOf(question), question);
    return answer;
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
