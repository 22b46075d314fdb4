import type { Call, Context } from "./context";
import type { Problem } from "./problem";
import type { Value } from "./value";

/** A rule's entry in docs/diagnostics.md. The texts are Markdown. */
export interface DiagnosticDoc {
  /** Also the name of the rule's file. */
  code: string;
  title: string;
  /** Which severity it has, and when. */
  severity: string;
  /** What is reported, and why it matters. */
  about: string;
  /** Python that gets the diagnostic, which a test checks. `spark`, `pd` and `F` are defined. */
  example: string;
  /** What to do, and what the quick fix does. */
  fix: string;
}

/** A call in the source, once it has been followed. */
export interface FinishedCall {
  /** `select` in `df.select(…)`. Empty where the callee is neither a name nor an attribute. */
  name: string;
  call: Call;
  receiver: Value | undefined;
  result: Value;
}

export type Reporter = Pick<Context, "report">;

export class DiagnosticRule {
  constructor(
    readonly doc: DiagnosticDoc,
    /** Sees every call. A rule that needs more, such as a resolved column, exports a check for the model to call. */
    readonly checkCall?: (finished: FinishedCall) => Problem | undefined,
  ) {}

  report(reporter: Reporter, problem: Problem): void {
    reporter.report({ ...problem, code: this.doc.code });
  }
}
