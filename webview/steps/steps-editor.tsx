import { useRef, useState } from "preact/hooks";
import { type GridColumn, messageOf } from "../../engine/protocol";
import { Drawer } from "../header/drawer";
import type { Inspector } from "../model/inspector";
import { CodeBlock, NoCode } from "../parts/code-block";
import { ColumnChoice } from "../parts/column-choice";
import { Remark } from "../parts/messages";
import { Button, Dropdown, TextField } from "../toolkit";
import { EMPTY_FORM, KINDS, LABELS, type StepKind, stepOf } from "./step-form";

const OPTIONS = Object.entries(KINDS).map(([kind, { title }]) => [kind as StepKind, title] as const);

export function StepsEditor({ inspector }: { inspector: Inspector }) {
  const [kind, setKind] = useState<StepKind>("sample");
  const [form, setForm] = useState(EMPTY_FORM);
  const [refusal, setRefusal] = useState<string>();
  const frame = inspector.frame.value;
  // While a step is taken, the form keeps what it showed.
  const columns = useRef<readonly GridColumn[]>([]);
  columns.current = frame?.info.columns ?? columns.current;
  const code = inspector.recipe.value.value?.code;
  const error = refusal ?? inspector.recipe.error.value;

  const add = (): void => {
    if (frame === undefined) return;
    try {
      void inspector.addStep(stepOf(kind, form));
      setRefusal(undefined);
    } catch (fault) {
      setRefusal(messageOf(fault));
    }
  };

  return (
    <Drawer
      inspector={inspector}
      title="Steps"
      hint="Steps apply to every tab and to exports. The source is not changed."
    >
      <div class="form-line">
        <Dropdown label="Step" options={OPTIONS} value={kind} onChange={setKind} />
        {KINDS[kind].fields.map((field) => (
          <div class="labelled" key={field}>
            <span>{LABELS[field]}</span>
            <TextField
              label={LABELS[field]}
              value={form[field]}
              onInput={(text) => setForm({ ...form, [field]: text })}
              onEnter={add}
            />
          </div>
        ))}
        {kind === "repartition" && (
          <div class="labelled">
            <span>by</span>
            <ColumnChoice
              label="Keys"
              columns={columns.current}
              chosen={form.keys}
              onChange={(keys) => setForm({ ...form, keys })}
            />
          </div>
        )}
        <Button look="primary" disabled={frame === undefined} onClick={add}>
          Add Step
        </Button>
      </div>
      {error !== undefined && <Remark tone="error" text={error} />}
      {code && <CodeBlock code={code} what="the code" inspector={inspector} />}
      <NoCode reason={inspector.recipe.value.value?.noCode} />
    </Drawer>
  );
}
