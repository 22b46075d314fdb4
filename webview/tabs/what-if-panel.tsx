import { useState } from "preact/hooks";
import type { WhatIf, WhatIfReport } from "../../engine/protocol";
import type { Task } from "../model/task";
import { Progress } from "../parts/bars";
import { CodeBlock, NoCode } from "../parts/code-block";
import { Link, Remark } from "../parts/messages";
import { Checkbox, TextField } from "../toolkit";
import type { TabProps } from "./with-report";

interface Props extends TabProps {
  whatIf: WhatIf;
  task: Task<WhatIfReport>;
  change(changes: Partial<WhatIf>): void;
  /** Set if something has been changed. */
  reset?(): void;
}

const asPercent = (fraction: number): string => String(Number((fraction * 100).toPrecision(6)));

function Outcome({ answer, change }: { answer: WhatIfReport } & Pick<Props, "change">) {
  const { fits, largestFraction } = answer;
  if (fits === null) return <Remark tone="note" text="It is not known whether this is within your limits." />;
  if (fits) return <Remark tone="calm" text="It is within your limits." />;
  return (
    <Remark tone="warning" text="It is over your limits.">
      {largestFraction !== null && largestFraction > 0 && (
        <Link onClick={() => change({ fraction: largestFraction })}>
          Take the largest sample that fits: {asPercent(largestFraction)}%
        </Link>
      )}
    </Remark>
  );
}

export function WhatIfPanel({ frame, report, whatIf, task, change, reset }: Props) {
  const [refusal, setRefusal] = useState<string>();
  const answer = task.value.value;
  const error = refusal ?? task.error.value;
  const sample = (text: string): void => {
    const percent = Number(text.replace("%", "").trim() || 100);
    const isValid = percent > 0 && percent <= 100;
    setRefusal(isValid ? undefined : "Sample: enter a percentage above 0 and at most 100.");
    if (isValid) change({ fraction: Number((percent / 100).toPrecision(12)) });
  };
  return (
    <aside class="what-if" aria-label="What if">
      <div class="heading">
        <h2 class="grow">What if</h2>
        {reset && <Link onClick={reset}>Reset</Link>}
      </div>
      <p class="dim">To use less memory, uncheck columns or try these:</p>
      <Checkbox checked={whatIf.categories} onChange={(categories) => change({ categories })}>
        Repetitive text as categories
      </Checkbox>
      <Checkbox checked={whatIf.narrow} onChange={(narrow) => change({ narrow })}>
        Smallest integer types
      </Checkbox>
      {!report.profile.arrow && (
        <Checkbox checked={whatIf.arrow} onChange={(arrow) => change({ arrow })}>
          Arrow on
        </Checkbox>
      )}
      <div class="what-if-fields">
        <span>Filter</span>
        <TextField
          label="Only the rows where"
          placeholder="SQL condition"
          code
          value={whatIf.filter ?? ""}
          onCommit={(text) => change({ filter: text.trim() || null })}
        />
        <span>Sample, %</span>
        <TextField label="Sample, in percent" value={asPercent(whatIf.fraction)} onCommit={sample} />
      </div>
      <div aria-live="polite">
        {error !== undefined && <Remark tone="error" text={error} />}
        {answer && <Outcome answer={answer} change={change} />}
      </div>
      {task.running.value && (
        <div class="actions after-a-moment">
          <Progress label="Measuring" done={task.progress.value} />
          {reset && <Link onClick={reset}>Cancel</Link>}
        </div>
      )}
      {answer?.code && reset && <CodeBlock code={answer.code} what="the code" inspector={frame.inspector} />}
      {reset && <NoCode reason={answer?.noCode} />}
    </aside>
  );
}
