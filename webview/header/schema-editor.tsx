import { useState } from "preact/hooks";
import type { FrameState } from "../model/frame-state";
import { Button } from "../toolkit";
import { Drawer } from "./drawer";

export function SchemaEditor({ frame }: { frame: FrameState }) {
  const { inspector } = frame;
  const [draft, setDraft] = useState(inspector.schema.value);
  const inferred = inspector.schema.value === "" ? frame.forecasts.report.value?.snippets.ddl : undefined;
  const apply = (ddl: string): void => {
    setDraft(ddl);
    inspector.schema.value = ddl.trim();
  };
  const applyOnEnter = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    apply(draft);
  };
  return (
    <Drawer inspector={inspector} title="Schema" hint="The second argument of createDataFrame(), as DDL.">
      <textarea
        aria-label="Schema as DDL"
        rows={3}
        spellcheck={false}
        placeholder="id bigint, price decimal(12,2), tags array<string>"
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onKeyDown={applyOnEnter}
      />
      <div class="actions">
        <Button look="primary" onClick={() => apply(draft)}>
          Apply
        </Button>
        {inferred && (
          <Button look="secondary" onClick={() => setDraft(inferred)}>
            Start from the Inferred Schema
          </Button>
        )}
        {inspector.schema.value !== "" && (
          <Button look="secondary" onClick={() => apply("")}>
            Use No Schema
          </Button>
        )}
      </div>
    </Drawer>
  );
}
