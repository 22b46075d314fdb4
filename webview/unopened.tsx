import type { Inspector } from "./model/inspector";
import { CANCELLED } from "./model/task";
import { Progress } from "./parts/bars";
import { Placeholder } from "./parts/messages";
import { RecoveryActions } from "./parts/recovery-actions";
import { Button } from "./toolkit";

/** Shown while a frame is opening, or after it failed to open. */
export function Unopened({ inspector, doing = "Opening" }: { inspector: Inspector; doing?: string }) {
  const { error, recoveryActions, running, progress } = inspector.opening;
  const steps = inspector.steps.value;
  const undo = () => inspector.setSteps(steps.slice(0, -1));
  if (error.value === undefined) {
    return (
      <div class="after-a-moment fill">
        {running.value && (
          <Placeholder>
            <Progress
              label={steps.length > 0 ? "Applying the steps" : `${doing} ${inspector.name}`}
              done={progress.value}
            />
            <Button look="secondary" onClick={steps.length > 0 ? undo : () => inspector.cancelOpening()}>
              Cancel
            </Button>
          </Placeholder>
        )}
      </div>
    );
  }
  const wasCancelled = error.value === CANCELLED;
  return (
    <Placeholder tone={wasCancelled ? "note" : "error"} text={error.value}>
      <RecoveryActions inspector={inspector} titles={recoveryActions.value} />
      {steps.length > 0 && (
        <Button look="secondary" onClick={undo}>
          Undo the Last Step
        </Button>
      )}
      <Button look={recoveryActions.value.length > 0 ? "secondary" : "primary"} onClick={() => inspector.open()}>
        Try Again
      </Button>
      {!wasCancelled && (
        <Button look="secondary" onClick={() => inspector.ask("show", { what: "log" })}>
          Show Log
        </Button>
      )}
    </Placeholder>
  );
}
