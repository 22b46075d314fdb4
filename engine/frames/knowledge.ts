import { type FactSource, Facts, keyOf } from "../forecast/facts/facts";
import type { Answer, Question } from "../forecast/facts/question";
import type { Work } from "./frame";

/** Each round of answers can raise new questions, as when a failed guess at a type leads to the next. */
const MOST_ROUNDS = 12;
/** The first round reads nearly everything; later ones fetch examples and follow up on a few columns. */
const FIRST_ROUND_SHARE = 0.9;

/** What is known of the rows that pass one filter. */
export class Knowledge {
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly ask: (questions: Question[], work: Work) => Promise<Answer[]>,
    private readonly atHand: FactSource = () => undefined,
  ) {}

  facts(): Facts {
    return new Facts((question) => this.answers.get(keyOf(question)) ?? this.atHand(question));
  }

  /** Runs a forecast, answers what it wanted, and runs it again until it wants nothing that can be had. */
  async settle<Result>(run: (facts: Facts) => Result, { signal, onProgress }: Work): Promise<Result> {
    for (let round = 0; ; round++) {
      signal?.throwIfAborted();
      const facts = this.facts();
      const result = run(facts);
      const questions = facts.wanted().filter((question) => !this.answers.has(keyOf(question)));
      if (questions.length === 0 || round === MOST_ROUNDS) return result;
      const progress = round === 0 ? (done: number) => onProgress?.(done * FIRST_ROUND_SHARE) : undefined;
      const answers = await this.ask(questions, { signal, onProgress: progress });
      for (const [index, question] of questions.entries()) {
        const answer = answers[index];
        if (answer) this.answers.set(keyOf(question), answer);
      }
    }
  }
}
