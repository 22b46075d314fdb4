import { batch, computed, effect, type Signal, signal, untracked } from "@preact/signals";
import type {
  ConversionChoice,
  Direction,
  Exported,
  ExportRequest,
  Finding,
  FrameInfo,
  Partition,
  ReadInfo,
  ResolvedProfile,
} from "../../engine/protocol";
import { Forecasts, PLANS } from "./forecasts";
import type { GridState, LabelledFilter } from "./grid-state";
import type { Inspector } from "./inspector";
import { RowCache } from "./rows";
import { Sketches } from "./sketches";
import { Task } from "./task";

/** Statistics wait for the first rows, but not for a sort that takes a minute. */
const HEAD_START_MILLISECONDS = 400;

let frameCount = 0;

/** The state of one opened source. A reload replaces all of it. */
export class FrameState {
  readonly id = ++frameCount;
  readonly rows: Signal<RowCache>;
  readonly forecasts: Forecasts;
  readonly sketches: Sketches;
  readonly profile = new Task<ResolvedProfile>();
  readonly reading = new Task<ReadInfo>();
  readonly dialect = computed(() => (this.reading.value.value ?? this.info).dialect);
  readonly partitions = new Task<Partition[]>();
  readonly copying = new Task<unknown>();
  /** The request that was last made from the export form. It outlasts the drawer. */
  lastExport: ExportRequest | undefined;
  readonly exporting = new Task<Exported>();
  /** The user's choice, where this frame leaves one. */
  readonly to = computed<Direction>(() => {
    const { directions } = this.info;
    return (directions.length === 1 && directions[0]) || this.inspector.to.value;
  });
  readonly conversion = computed<ConversionChoice>(() => ({ ...this.inspector.conversion.value, to: this.to.value }));
  /** Whether the grid shows the converted cells. It cannot if the conversion fails. */
  readonly previews = computed(() => {
    const { report, provisional } = this.forecasts;
    const fails = report.value?.outcome === "fails" || provisional.error.value !== undefined;
    return this.inspector.previewing.value && !fails;
  });
  private readonly counted = signal<number | undefined>(undefined);
  /** The rows of the whole source, once they are known exactly. */
  readonly totalRows = computed(
    () => this.counted.value ?? this.partitions.value.value?.reduce((sum, { rows }) => sum + rows, 0),
  );
  private readonly stops: (() => void)[] = [];

  constructor(
    readonly inspector: Inspector,
    readonly info: FrameInfo,
    readonly grid: GridState,
  ) {
    const { ask } = inspector;
    const { metered, streaming } = info;
    // A UDF's result needs a forecast only for the types of its columns.
    const plan = streaming || inspector.udfTab.value ? "schemaOnly" : metered ? "metered" : "free";
    this.forecasts = new Forecasts(ask, PLANS[plan]);
    this.sketches = new Sketches(ask);
    this.rows = signal(new RowCache(ask, grid.view.value, metered));
    // A forecast from the schema alone is free, so it does not wait for a job.
    const waitingForRows = signal(!metered && !streaming);
    const timer = setTimeout(() => {
      waitingForRows.value = false;
    }, HEAD_START_MILLISECONDS);
    this.stops.push(() => clearTimeout(timer));

    this.whenChanged(
      () => grid.view.value,
      (view) => {
        if (view === this.rows.value.view) return;
        this.rows.value.dispose();
        this.rows.value = new RowCache(ask, view, metered);
      },
    );
    this.whenChanged(
      () => [this.rows.value, this.forecasts.currentId.value, this.previews.value] as const,
      ([rows, forecast, previews]) => inspector.udfTab.value || rows.markBy(forecast, previews),
    );
    if (metered) this.shareCounts();
    this.whenChanged(
      () => [this.rows.value.view, this.rows.value.count.value] as const,
      ([view, { rows, final }]) => {
        if (rows > 0 || final) waitingForRows.value = false;
        if (final && view.filters.length === 0) this.counted.value = rows;
      },
    );
    this.whenChanged(
      () => waitingForRows.value,
      (waiting) => waiting || this.startStatistics(),
    );
  }

  /** Narrows the grid to these rows alone, so that its row count matches the finding's. */
  showRows(filter: LabelledFilter, column?: number): void {
    batch(() => {
      this.grid.setFilters([filter]);
      if (column !== undefined) this.grid.goToColumn(column);
      this.inspector.tab.value = "data";
    });
  }

  showRowsOf({ selection, column, title }: Finding): void {
    if (selection === null) return;
    const label = column === null ? title : `${column}: ${title}`;
    const { columns } = this.info;
    // A finding about some of a sheet's mixed cells selects them by a hidden column.
    const place =
      selection.column < columns.length ? selection.column : columns.findIndex(({ name }) => name === column);
    this.showRows({ filter: { kind: "selection", selection }, label }, place);
  }

  /** Cancels the job for the rows in sight, which a provisional forecast may be waiting for too. */
  stopReading(): void {
    this.rows.value.interrupt();
    if (!this.forecasts.outdated.value) this.forecasts.provisional.cancel();
  }

  readPartitions(): Promise<unknown> {
    return this.partitions.run((work) => this.inspector.ask("partitions", null, work));
  }

  dispose(): void {
    if (this.exporting.running.value) this.inspector.say("The export was stopped, and nothing was written.", true);
    for (const stop of this.stops) stop();
    for (const task of [this.profile, this.reading, this.partitions, this.copying, this.exporting]) task.cancel();
    for (const part of [this.rows.value, this.forecasts, this.sketches]) part.dispose();
  }

  /** One job's count serves the title and every view with no filter. */
  private shareCounts(): void {
    this.whenChanged(
      () => this.forecasts.report.value?.rows,
      (rows) => {
        if (rows != null) this.counted.value = rows;
      },
    );
    this.whenChanged(
      () => [this.rows.value, this.totalRows.value] as const,
      ([{ view, count }, rows]) => {
        if (rows !== undefined && view.filters.length === 0) count.value = { rows, final: true };
      },
    );
  }

  private startStatistics(): void {
    const { ask, choices, settingsVersion } = this.inspector;
    this.whenChanged(
      () => [this.conversion.value, settingsVersion.value] as const,
      ([current]) => this.forecasts.start(current),
    );
    this.whenChanged(
      () => [choices.value, settingsVersion.value] as const,
      ([current]) => this.profile.run((work) => ask("profile", { choices: current }, work)),
    );
    // Reading the whole source can produce more notices.
    this.whenChanged(
      () => [this.totalRows.value, this.forecasts.scan.value.value],
      () => this.reading.run((work) => ask("reading", null, work)),
    );
    if (this.info.streaming) return;
    if (!this.info.metered) void this.readPartitions();
    this.whenChanged(
      () => !this.info.metered || this.forecasts.scanned.value,
      (allowed) => allowed && this.sketches.start(),
    );
  }

  private whenChanged<Inputs>(read: () => Inputs, react: (inputs: Inputs) => unknown): void {
    const stop = effect(() => {
      const inputs = read();
      untracked(() => react(inputs));
    });
    this.stops.push(stop);
  }
}
