import { type ComponentChildren, Fragment } from "preact";
import { useState } from "preact/hooks";
import type { Bounds, Finding } from "../../engine/protocol";
import { counted, formatCount, formatEstimate, listed } from "../format";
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

const LIMIT_SETTINGS: Record<string, string> = {
  "over-row-limit": "limits.pandasRows",
  "over-driver-memory": "profile.driverMemoryMegabytes",
  "over-max-result-size": "profile.maxResultMegabytes",
};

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
  const memory = inspector.frame.value?.to.value === "spark" ? "limits.sparkMegabytes" : "limits.pandasMegabytes";
  const setting = code === "over-memory-limit" ? memory : LIMIT_SETTINGS[code];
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
        <p>
          {message}{" "}
          {setting && (
            <Link onClick={() => inspector.ask("show", { what: "settings", setting })}>Change the limit</Link>
          )}
        </p>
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

/** Up to this many findings of one kind are each shown in full. */
const MOST_UNGROUPED = 3;

/** Findings of one kind together, in the order of their first ones. */
function grouped(findings: readonly Finding[]): Finding[][] {
  const kinds = new Map<string, Finding[]>();
  for (const finding of findings) {
    const kind = `${finding.code} ${finding.certain} ${finding.effect}`;
    if (kinds.get(kind)?.push(finding) === undefined) kinds.set(kind, [finding]);
  }
  return [...kinds.values()].flatMap((kind) =>
    kind.length > MOST_UNGROUPED ? [kind] : kind.map((finding) => [finding]),
  );
}

function LikeFindings({ findings, viewOf }: { findings: Finding[]; viewOf(finding: Finding): ComponentChildren }) {
  const [isOpen, setOpen] = useState(false);
  const [shown, more] = usePaged(findings, 50);
  const places = findings.flatMap(({ field, column }) => field ?? column ?? []).map(oneLine);
  return (
    <details class="like-findings" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {formatCount(findings.length)} more like this{places.length > 0 && `, in ${listed(places)}`}
      </summary>
      {isOpen && shown.map(viewOf)}
      {isOpen && more}
    </details>
  );
}

export function WarningsTab({ frame, report }: TabProps) {
  const { inspector } = frame;
  const [showsCode, setShowsCode] = useState(false);
  const about = report.findings.filter(({ column }) => column === inspector.warningsColumn.value);
  const findings = about.length > 0 ? about : report.findings;
  const [shown, more] = usePaged(grouped(findings), 50);
  const { safeConversion } = report.snippets;
  const keyOf = ({ code, column, message }: Finding): string => JSON.stringify([code, column, message]);
  const viewOf = (finding: Finding): ComponentChildren => (
    <FindingView
      key={keyOf(finding)}
      inspector={inspector}
      finding={finding}
      bounds={frame.forecasts.bounds.value?.findings[report.findings.indexOf(finding)]}
      showRows={frame.info.streaming ? undefined : () => frame.showRowsOf(finding)}
    />
  );

  if (findings.length === 0) {
    const call = CALLS[report.to];
    if (report.settled && report.notChecked.length > 0)
      return <Placeholder tone="note" text={`No warnings. Not checked: ${listed(report.notChecked)}.`} />;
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
      {shown.map(
        ([first, ...others]) =>
          first && (
            <Fragment key={keyOf(first)}>
              {viewOf(first)}
              {others.length > 0 && <LikeFindings findings={others} viewOf={viewOf} />}
            </Fragment>
          ),
      )}
      {more}
    </>
  );
}
