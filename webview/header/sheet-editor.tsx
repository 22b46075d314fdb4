import { useRef, useState } from "preact/hooks";
import type { DialectChoices, SheetInfo } from "../../engine/protocol";
import { parseCount } from "../format";
import type { Inspector } from "../model/inspector";
import { Remark } from "../parts/messages";
import { Dropdown, TextField } from "../toolkit";
import { Drawer, Field } from "./drawer";
import { ReadCalls } from "./read-calls";

const FIRST_ROW = [
  [true, "header"],
  [false, "data"],
] as const;

/** Chooses a workbook's sheet, and where its table starts. */
export function SheetEditor({ inspector }: { inspector: Inspector }) {
  const [error, setError] = useState<string>();
  const choices = inspector.dialectChoices.value;
  // While the file opens again, or if a sheet is empty, the controls keep what they showed.
  const detected = useRef<SheetInfo | undefined>(undefined);
  detected.current = inspector.frame.value?.info.sheet ?? detected.current;
  const { sheets = [], name, skipLines, header } = detected.current ?? {};

  const choose = (key: keyof DialectChoices, value: unknown): void => {
    const { [key]: _replaced, ...others } = choices;
    setError(undefined);
    inspector.chooseDialect(value === undefined ? others : { ...others, [key]: value });
  };
  const chooseRows = (text: string): void => {
    if (text.trim() === "" || parseCount(text) !== undefined) choose("skipLines", parseCount(text));
    else setError("Rows to skip: enter a whole number, 0 or more.");
  };
  const originOf = (key: keyof DialectChoices) =>
    choices[key] === undefined ? { origin: "detected" } : { origin: "chosen", onReset: () => choose(key, undefined) };

  return (
    <Drawer inspector={inspector} title="Sheet" hint="Which sheet is read, and where its table starts.">
      {error !== undefined && <Remark tone="error" text={error} />}
      <div class="field-groups">
        <Field label="Sheet" {...originOf("sheet")}>
          <Dropdown
            key={sheets.length}
            label="Sheet"
            options={sheets.map((sheet) => [sheet.name, sheet.hidden ? `${sheet.name} (hidden)` : sheet.name] as const)}
            value={choices.sheet ?? name}
            onChange={(sheet) => inspector.reopenWith({ dialect: { sheet } })}
          />
        </Field>
        <Field label="Rows to skip" {...originOf("skipLines")}>
          <TextField label="Rows to skip" value={String(choices.skipLines ?? skipLines ?? "")} onCommit={chooseRows} />
        </Field>
        <Field label="First row" {...originOf("header")}>
          <Dropdown
            label="First row"
            options={FIRST_ROW}
            value={choices.header ?? header}
            onChange={(value) => choose("header", value)}
          />
        </Field>
      </div>
      <ReadCalls inspector={inspector} />
    </Drawer>
  );
}
