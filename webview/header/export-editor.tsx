import {
  EXPORT_EXTENSIONS,
  type ExportFormat,
  type ExportRequest,
  type ExportResult,
  type ExportTarget,
} from "../../engine/protocol";
import { counted, formatBytes, parseCount } from "../format";
import type { FrameState } from "../model/frame-state";
import type { Inspector } from "../model/inspector";
import { Progress } from "../parts/bars";
import { CodeBlock } from "../parts/code-block";
import { ColumnChoice } from "../parts/column-choice";
import { Link, Remark } from "../parts/messages";
import { RecoveryActions } from "../parts/recovery-actions";
import { Button, Checkbox, Dropdown, TextField } from "../toolkit";
import { Drawer } from "./drawer";

type Consent = Pick<ExportRequest, "allowLoss" | "overwrite">;

const FORMATS: [ExportFormat, string][] = [
  ["parquet", "Parquet"],
  ["arrow", "Arrow"],
  ["csv", "CSV"],
  ["json", "JSON Lines"],
];
const TARGETS: [ExportTarget | undefined, string][] = [
  [undefined, "any reader"],
  ["spark", "Spark"],
  ["pandas", "pandas"],
  ["spreadsheet", "a spreadsheet"],
];
const EXTENSION = new RegExp(`\\.(${Object.values(EXPORT_EXTENSIONS).flat().join("|")})(\\.gz)?$`, "i");

function formatOf(path: string): ExportFormat {
  const extension = EXTENSION.exec(path)?.[1]?.toLowerCase() ?? "";
  return FORMATS.find(([format]) => EXPORT_EXTENSIONS[format].includes(extension))?.[0] ?? "parquet";
}

function suggestedName({ name }: Inspector): string {
  return `${
    name
      .replace(EXTENSION, "")
      .replace(/[^\p{L}\p{N}_.-]+/gu, "-")
      .replace(/^[-._]+|-+$/g, "") || "frame"
  }-export.parquet`;
}

function Written({ inspector, result }: { inspector: Inspector; result: ExportResult }) {
  const { rows, files, bytes, path, replacedFiles, notes, losses, read } = result;
  const replaced = replacedFiles ? ` It replaced a folder of ${counted(replacedFiles, "file")}.` : "";
  const size = `${files === 1 ? "" : `${counted(files, "file")}, `}${formatBytes(bytes)}`;
  return (
    <>
      <Remark tone="calm" text={`Wrote ${counted(rows, "row")} (${size}) to ${path}.${replaced}`}>
        <Link onClick={() => inspector.ask("inspectPath", { path })}>Inspect it</Link>
      </Remark>
      {losses.map(({ message }) => (
        <Remark key={message} tone="warning" text={message} />
      ))}
      {notes.map(({ message }) => (
        <Remark key={message} tone="note" text={message} />
      ))}
      {read !== null && <CodeBlock code={read} what="the read" label="Read it" inspector={inspector} />}
    </>
  );
}

/** The result of the last export, with a confirmation button if one is needed. */
function Outcome({ frame, retry }: { frame: FrameState; retry(consent: Consent): unknown }) {
  const { exporting, inspector } = frame;
  const exported = exporting.value.value;
  const consenting = (text: string, consent: Consent) => (
    <div class="actions">
      <Button look="secondary" onClick={() => retry(consent)}>
        {text}
      </Button>
    </div>
  );
  if (exporting.error.value !== undefined) {
    return (
      <Remark tone="error" text={exporting.error.value}>
        <RecoveryActions inspector={inspector} titles={exporting.recoveryActions.value} />
      </Remark>
    );
  }
  if (exported === undefined) return null;
  if (exported.outcome === "written") return <Written inspector={inspector} result={exported.result} />;
  if (exported.outcome === "exists") {
    const { files } = exported;
    const what = files === null ? "a file" : `a folder of ${counted(files, "file")}`;
    const cost = files ? " Replacing it deletes everything in it." : "";
    return (
      <>
        <Remark
          tone="warning"
          text={`Nothing was written: ${frame.lastExport?.path} already exists, as ${what}.${cost}`}
        />
        {consenting("Replace It", { overwrite: true })}
      </>
    );
  }
  return (
    <>
      <Remark tone="error" text="Nothing was written, because values would be lost:" />
      <ul class="reasons">
        {exported.losses.map(({ message }) => (
          <li key={message}>{message}</li>
        ))}
      </ul>
      {consenting("Export with These Losses", { allowLoss: true })}
    </>
  );
}

/** A condition that is typed in the grid's filter field but not applied yet. */
function pendingCondition({ grid, inspector }: FrameState): string | undefined {
  const typed = grid.typedCondition.value?.trim();
  return inspector.exportsView.value && typed !== grid.condition.value ? typed : undefined;
}

/** Which rows the form would write now, and how the output will differ from the grid. */
function describeOutput(frame: FrameState): string {
  const { grid, inspector } = frame;
  const { rows, final } = frame.rows.value.count.value;
  const total = frame.totalRows.value;
  const pending = pendingCondition(frame);
  let which = total === undefined ? "every row" : `all ${counted(total, "row")}`;
  if (pending === "") which = "the rows without the SQL filter, which you cleared";
  else if (pending !== undefined) which = `the rows where ${pending} (the filter that you typed will be applied first)`;
  else if (inspector.exportsView.value && grid.view.value.filters.length > 0)
    which = `the ${final ? counted(rows, "row") : "rows"} that match the grid's filters`;
  return [
    `This will write ${which}.`,
    grid.layout.hidden.value.size > 0 && "Hidden columns are written too.",
    frame.previews.value && "The original values are written, not the previewed ones.",
    frame.info.metered && "This runs a Spark job and downloads every row to this machine.",
  ]
    .filter(Boolean)
    .join(" ");
}

export function ExportEditor({ frame }: { frame: FrameState }) {
  const { inspector, exporting, grid } = frame;
  const form = { path: suggestedName(inspector), ...inspector.exportForm.value };
  const view = grid.view.value;
  const isArranged = view.filters.length + view.sort.length > 0 || Boolean(grid.typedCondition.value?.trim());
  const format = formatOf(form.path);

  const change = (changes: Partial<ExportRequest>): void => {
    inspector.exportForm.value = { ...form, ...changes };
    if (!exporting.running.value) exporting.forget();
  };
  const chooseFormat = (chosen: ExportFormat): void => {
    const path = `${form.path.replace(EXTENSION, "")}.${EXPORT_EXTENSIONS[chosen][0]}`;
    change({ path, for: form.for === "spreadsheet" && chosen !== "csv" ? undefined : form.for });
  };
  const browse = async (): Promise<void> => {
    const path = await inspector.ask("exportPath", { path: form.path, browse: true });
    if (path !== null) change({ path });
  };
  const run = async (request: ExportRequest): Promise<void> => {
    if (exporting.running.value) return;
    frame.lastExport = request;
    exporting.forget();
    const exported = await exporting.run(async (work) => {
      const path = (await inspector.ask("exportPath", { path: request.path, browse: false }, work)) ?? "";
      return inspector.ask("export", { request: { ...request, path }, choices: inspector.choices.value }, work);
    });
    // The user may have closed the form meanwhile, and must still learn how it ended.
    if (exported !== undefined || exporting.error.value !== undefined) inspector.drawer.value = "export";
  };
  /** The rows to write, which from now on are those in the grid. */
  const settleView = (): ExportRequest["view"] => {
    const pending = pendingCondition(frame);
    if (pending !== undefined) grid.setCondition(pending);
    return inspector.exportsView.value ? grid.view.value : undefined;
  };
  const start = () => run({ ...form, view: settleView() });
  const retry = (consent: Consent): void => {
    if (frame.lastExport === undefined) return;
    const request = { ...frame.lastExport, ...consent, view: settleView() };
    // Other rows may lose other values, which the user has not been shown.
    void run(request.view === frame.lastExport.view ? request : { ...request, allowLoss: false });
  };
  const chooseView = (checked: boolean): void => {
    inspector.exportsView.value = checked;
  };
  const chooseFiles = (text: string): void => {
    const partitions = parseCount(text) || undefined;
    if (partitions === undefined && text.trim() !== "") inspector.say("Files: enter a whole number, 1 or more.", true);
    change({ partitions });
  };
  const cancel = (): void => {
    exporting.cancel();
    inspector.say("The export was cancelled.");
  };

  return (
    <Drawer inspector={inspector} title="Export" hint="A failed or cancelled export leaves no partial output.">
      <div class="form-line">
        <div class="labelled path">
          <span>To</span>
          <TextField label="Path" value={form.path} onInput={(path) => change({ path })} onEnter={start} />
          <Button icon="folder-opened" title="Browse" onClick={browse} />
        </div>
        <Dropdown label="Format" options={FORMATS} value={format} onChange={chooseFormat} />
        <div class="labelled">
          <span>for</span>
          <Dropdown
            key={format === "csv"}
            label="Reader"
            options={TARGETS.filter(([target]) => target !== "spreadsheet" || format === "csv")}
            value={form.for}
            onChange={(target) => change({ for: target })}
          />
        </div>
      </div>
      <div class="form-line">
        <div class="labelled">
          <span>Partition by</span>
          <ColumnChoice
            label="Partition by"
            columns={grid.columns}
            chosen={form.partitionBy ?? []}
            onChange={(partitionBy) => change({ partitionBy })}
          />
        </div>
        <div class="labelled">
          <span>Files</span>
          <TextField label="Files" placeholder="1" value={String(form.partitions ?? "")} onInput={chooseFiles} />
        </div>
        {isArranged && (
          <Checkbox checked={inspector.exportsView.value} onChange={chooseView}>
            With the grid's filters and sort
          </Checkbox>
        )}
        <span class="grow" />
        {exporting.running.value && <Progress label="Exporting" done={exporting.progress.value} />}
        <Button
          look={exporting.running.value ? "secondary" : "primary"}
          onClick={exporting.running.value ? cancel : start}
        >
          {exporting.running.value ? "Cancel" : "Write"}
        </Button>
      </div>
      {!exporting.running.value && (
        <p class="dim" data-status="export">
          {describeOutput(frame)}
        </p>
      )}
      <div class="outcome" aria-live="polite">
        <Outcome frame={frame} retry={retry} />
      </div>
    </Drawer>
  );
}
