import { useRef, useState } from "preact/hooks";
import { type CsvDialect, ENCODINGS } from "../../engine/protocol";
import { parseCount } from "../format";
import type { Inspector } from "../model/inspector";
import { Remark } from "../parts/messages";
import { Dropdown, TextField } from "../toolkit";
import { Drawer, Field } from "./drawer";
import { ReadCalls } from "./read-calls";

type Named = Exclude<keyof CsvDialect, "skipLines" | "escapesUnquoted" | "pointsGroup">;
type Option = readonly [value: string | boolean | undefined, text: string];

const named = (names: Record<string, string>): Option[] => Object.entries(names);

const PARTS: Record<Named, { label: string; options: Option[] }> = {
  delimiter: {
    label: "Delimiter",
    options: named({ ",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "space", ":": "colon" }),
  },
  quote: { label: "Quote", options: named({ '"': 'double "', "'": "single '", "": "none" }) },
  escape: { label: "Escape", options: named({ '"': 'double "', "'": "single '", "\\": "backslash", "": "none" }) },
  encoding: {
    label: "Encoding",
    options: Object.entries(ENCODINGS).map(([encoding, { title }]) => [encoding, title]),
  },
  decimal: { label: "Decimal mark", options: named({ ".": "point", ",": "comma" }) },
  header: {
    label: "First row",
    options: [
      [true, "header"],
      [false, "data"],
    ],
  },
};

function optionFor(key: Named, value: Option[0]): Option {
  return (
    PARTS[key].options.find(([each]) => each === value) ?? [
      value,
      value === undefined ? "detect" : JSON.stringify(value),
    ]
  );
}

/** Such as `semicolon · Windows-1252`. */
export function describeDialect({ delimiter, encoding, header }: CsvDialect): string {
  const parts = [optionFor("delimiter", delimiter)[1], optionFor("encoding", encoding)[1].replace(/ \(.*/, "")];
  return [...parts, ...(header ? [] : ["no header"])].join(" · ");
}

export function DialectEditor({ inspector }: { inspector: Inspector }) {
  const [error, setError] = useState<string>();
  const frame = inspector.frame.value;
  const choices = inspector.dialectChoices.value;
  // While the file opens again, the controls keep what they showed.
  const detected = useRef<Partial<CsvDialect>>({});
  detected.current = frame?.dialect.value ?? detected.current;
  const dialect = { ...detected.current, ...choices };

  const choose = (key: keyof CsvDialect, value: unknown): void => {
    const { [key]: _replaced, ...others } = choices;
    setError(undefined);
    inspector.chooseDialect(value === undefined ? others : { ...others, [key]: value });
  };
  const chooseLines = (text: string): void => {
    if (text.trim() === "" || parseCount(text) !== undefined) choose("skipLines", parseCount(text));
    else setError("Lines to skip: enter a whole number, 0 or more.");
  };
  const originOf = (key: keyof CsvDialect) =>
    choices[key] === undefined ? { origin: "detected" } : { origin: "chosen", onReset: () => choose(key, undefined) };

  return (
    <Drawer inspector={inspector} title="Dialect" hint="How the file is split into rows and columns.">
      {error !== undefined && <Remark tone="error" text={error} />}
      <div class="field-groups">
        {(Object.keys(PARTS) as Named[]).map((key) => {
          const { label, options } = PARTS[key];
          const all = [...new Set([...options, optionFor(key, dialect[key])])];
          return (
            <Field key={key} label={label} {...originOf(key)}>
              <Dropdown
                key={all.length}
                label={label}
                options={all}
                value={dialect[key]}
                onChange={(value) => choose(key, value)}
              />
            </Field>
          );
        })}
        <Field label="Other delimiter">
          <TextField
            label="Other delimiter"
            placeholder="such as ||"
            value={
              PARTS.delimiter.options.some(([each]) => each === dialect.delimiter) ? "" : (dialect.delimiter ?? "")
            }
            onCommit={(text) => choose("delimiter", text || undefined)}
          />
        </Field>
        <Field label="Lines to skip" {...originOf("skipLines")}>
          <TextField label="Lines to skip" value={String(dialect.skipLines ?? "")} onCommit={chooseLines} />
        </Field>
      </div>
      <ReadCalls inspector={inspector} />
    </Drawer>
  );
}
