import type { Answer, Question } from "./question";

/** Gives what is already known, at once. */
export type FactSource = (question: Question) => Answer | undefined;

export function keyOf(question: Question): string {
  return JSON.stringify(question);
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
