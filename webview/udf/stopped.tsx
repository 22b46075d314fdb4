import type { UdfError, UdfLocation, UdfQuestion, UdfTabView } from "../../engine/protocol";
import { counted, formatCount } from "../format";
import type { Inspector } from "../model/inspector";
import { Link } from "../parts/messages";
import { Button } from "../toolkit";

/** Views for a UDF run that has no result: one asks for confirmation, and one shows an error. */

interface Props {
  inspector: Inspector;
  udfTab: UdfTabView;
}

const STAGES: Record<UdfError["stage"], string> = {
  load: "It failed before any row was read.",
  read: "Spark would fail to read the input.",
  function: "The function raised this error.",
  result: "Spark would reject the function's return value.",
  crash: "The Python process ended.",
  memory: "The Python process ran out of memory.",
};

function describeLine({ file: own, cellLines }: UdfTabView, file: string, line: number): string {
  const cell = file === own ? (cellLines?.findLastIndex((first) => first <= line) ?? -1) : -1;
  if (cell >= 0) return `code cell ${cell + 1}, line ${line - (cellLines?.[cell] ?? 1) + 1}`;
  return `${file.replace(/.*[\\/]/, "")}, line ${line}`;
}

type Lines = Omit<UdfLocation, "function"> & { function?: string };

function SourceLines({ inspector, udfTab, file, line, code, function: within }: Props & Lines) {
  return (
    <div class="source-lines">
      <Link onClick={() => inspector.act({ action: "goTo", file, line })}>{describeLine(udfTab, file, line)}</Link>
      {within && <span class="dim">, in {within}</span>}
      {code !== "" && <pre>{code}</pre>}
    </div>
  );
}

export function QuestionView({ inspector, udfTab, question }: Props & { question: UdfQuestion }) {
  return (
    <section class="page scrolling" aria-label="Lines that must run">
      <h2>{inspector.name} needs values that these lines compute</h2>
      <p class="dim">
        {question.stopped ? `Loading stopped before it could ${question.stopped.action}.` : "Nothing has been run."}{" "}
        Only these lines will run. They may read or write data, or start jobs.
      </p>
      {question.lines.map(({ first, text }) => (
        <SourceLines key={first} inspector={inspector} udfTab={udfTab} file={udfTab.file} line={first} code={text} />
      ))}
      <div class="actions">
        <Button look="primary" icon="play" onClick={() => inspector.act({ action: "confirm" })}>
          Run These Lines
        </Button>
      </div>
    </section>
  );
}

function describeBatch({ label, rows, firstRow }: NonNullable<UdfError["batch"]>): string {
  return `It was given ${label}: ${counted(rows, "row")}${firstRow === null ? "" : `, from row ${formatCount(firstRow)}`}.`;
}

export function ErrorView({ inspector, udfTab, error }: Props & { error: UdfError }) {
  const { type, message, stage, batch, replay, file, line } = error;
  const trace = error.trace.length > 0 ? error.trace : [{ file, line, code: "", function: undefined }];
  return (
    <section class="udf-error" role="alert" data-certain={error.certain}>
      <h2>{type}</h2>
      <pre>{message}</pre>
      <p class="dim">{`${STAGES[stage]}${batch ? ` ${describeBatch(batch)}` : ""}`}</p>
      {trace.map((call, depth) => (
        <SourceLines key={`${depth} ${call.line}`} inspector={inspector} udfTab={udfTab} {...call} />
      ))}
      {udfTab.fix && stage === "load" && (
        <div class="actions">
          <Button look="primary" icon="lightbulb" onClick={() => inspector.act({ action: "fix" })}>
            {udfTab.fix}
          </Button>
        </div>
      )}
      {replay && (
        <div class="actions">
          <Button look="primary" icon="debug-alt" onClick={() => inspector.act({ action: "debug" })}>
            Debug This {batch?.firstRow === null ? "Group" : "Batch"}
          </Button>
        </div>
      )}
    </section>
  );
}
