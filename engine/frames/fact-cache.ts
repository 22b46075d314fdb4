import { Facts, keyOf } from "../forecast/facts/facts";
import type { Answer, Question } from "../forecast/facts/question";
import type { TaskContext } from "../task-context";

/** Each round of answers can raise new questions, as when a failed guess at a type leads to the next. */
const MOST_ROUNDS = 12;
/** The first round reads nearly everything; later ones fetch examples and follow up on a few columns. */
const FIRST_ROUND_SHARE = 0.9;

/** What is known of the rows that pass one filter. */
export class FactCache {
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly ask: (questions: Question[], work: TaskContext) => Promise<Answer[]>,
    private readonly atHand: (question: Question, key: string) => Answer | undefined = () => undefined,
    /** What is known of the whole file, where these are only some of its rows. */
    private readonly ofSource?: FactCache,
  ) {}

  facts(): Facts {
    return new Facts((question) => {
      const key = keyOf(question);
      return this.answers.get(key) ?? this.atHand(question, key);
    }, this.ofSource?.facts());
  }

  /** Answers what a run wanted, and says whether any of it was new. */
  async learn(facts: Facts, { signal, onProgress }: TaskContext): Promise<boolean> {
    // The types come first, since the questions about the subset depend on them.
    if (facts.ofSource && (await this.ofSource?.learn(facts.ofSource, { signal, onProgress }))) return true;
    const questions = facts.wanted().filter((question) => !this.answers.has(keyOf(question)));
    if (questions.length === 0) return false;
    const progress = onProgress && ((done: number) => onProgress(done * FIRST_ROUND_SHARE));
    const answers = await this.ask(questions, { signal, onProgress: progress });
    for (const [index, question] of questions.entries()) {
      const answer = answers[index];
      if (answer) this.answers.set(keyOf(question), answer);
    }
    return true;
  }

  /** Runs a forecast, answers what it wanted, and runs it again until it asks nothing new. */
  async settle<Result>(run: (facts: Facts) => Result, work: TaskContext): Promise<Result> {
    const { signal } = work;
    for (let round = 0; ; round++) {
      signal?.throwIfAborted();
      const facts = this.facts();
      const result = run(facts);
      if (
        round === MOST_ROUNDS * (this.ofSource ? 2 : 1) ||
        !(await this.learn(facts, round === 0 ? work : { signal }))
      )
        return result;
    }
  }
}
