import { useState } from "preact/hooks";
import type { Bounds, Finding } from "../../engine/protocol";
import { counted, formatEstimate } from "../format";
import { oneLine } from "../grid/cell-text";
import { CALLS } from "../header/title-bar";
import type { Inspector } from "../model/inspector";
import { BeforeAndAfter } from "../parts/before-and-after";
import { CodeBlock, NoCode } from "../parts/code-block";
import { EFFECTS } from "../parts/effects";
import { Icon } from "../parts/icon";
import { Link, Placeholder } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Button } from "../toolkit";
import type { TabProps } from "./with-report";

interface FindingProps {
  inspector: Inspector;
  finding: Finding;
  /** Of its rows, from a sample. */
  bounds?: Bounds | null;
  showRows?(): unknown;
}

export function FindingView({ inspector, finding, bounds, showRows }: FindingProps) {
  const { title, code, column, field, effect, certain, rows, message, example, fix, selection } = finding;
  const { label, icon, tone } = EFFECTS[effect];
  const place = field ?? column;
  const extent = rows === null ? bounds && formatEstimate(bounds, "row") : counted(rows, "row");
  const facts = [certain ? label : "Possible", ...(extent ? [extent] : [])];
  return (
    <article class="finding" data-code={code}>
      <Icon name={icon} tone={tone} />
      <div class="finding-body">
        <div class="heading">
          <h2>{title}</h2>
          {place !== null && <code class="tag cut">{oneLine(place)}</code>}
          <span class="dim">{facts.join(" · ")}</span>
          {selection && showRows && <Link onClick={showRows}>Show these rows</Link>}
          <span class="grow" />
          <span class="dim code-name">{code}</span>
        </div>
        <p>{message}</p>
        {example && (
          <p>
            <BeforeAndAfter change={example} />
          </p>
        )}
        {fix !== null && <CodeBlock code={fix} what="the fix" label="Fix" inspector={inspector} />}
      </div>
    </article>
  );
}

export function WarningsTab({ frame, report }: TabProps) {
  const { inspector } = frame;
  const [showsCode, setShowsCode] = useState(false);
  const about = report.findings.filter(({ column }) => column === inspector.warningsColumn.value);
  const findings = about.length > 0 ? about : report.findings;
  const [shown, more] = usePaged(findings, 50);
  const { safeConversion } = report.snippets;

  if (findings.length === 0) {
    const call = CALLS[report.to];
    if (report.settled) return <Placeholder tone="calm" text={`No warnings: ${call} keeps every value.`} />;
    return <Placeholder tone="note" text="No warnings so far, but not every row has been checked." />;
  }
  return (
    <>
      <div class="actions">
        <span class="dim">
          {counted(findings.length, "warning")}
          {about.length > 0 && ` about ${oneLine(about[0]?.column ?? "")}`}
        </span>
        {findings.length < report.findings.length && <Link onClick={() => inspector.showWarnings(null)}>Show all</Link>}
        <span class="grow" />
        {safeConversion !== null && (
          <>
            <Button icon="code" expanded={showsCode} onClick={() => setShowsCode(!showsCode)}>
              Preview
            </Button>
            <Button look="primary" icon="copy" onClick={() => inspector.copy(safeConversion, "a safe conversion")}>
              Copy a Safe Conversion
            </Button>
          </>
        )}
      </div>
      <NoCode reason={report.snippets.noCode} />
      {showsCode && safeConversion !== null && (
        <CodeBlock code={safeConversion} what="a safe conversion" inspector={inspector} />
      )}
      {shown.map((finding) => (
        <FindingView
          key={JSON.stringify([finding.code, finding.column, finding.message])}
          inspector={inspector}
          finding={finding}
          bounds={frame.forecasts.bounds.value?.findings[report.findings.indexOf(finding)]}
          showRows={frame.info.streaming ? undefined : () => frame.showRowsOf(finding)}
        />
      ))}
      {more}
    </>
  );
}
