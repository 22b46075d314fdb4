import { batch, computed, effect, type Signal, signal, untracked } from "@preact/signals";
import type { Finding, FrameInfo, Partition, Reading, ResolvedProfile } from "../../engine/protocol";
import { Forecasts } from "./forecasts";
import type { GridState, LabelledFilter } from "./grid-state";
import type { Inspector } from "./inspector";
import { Rows } from "./rows";
import { Sketches } from "./sketches";
import { Task } from "./task";

/** Statistics wait for the first rows, but not for a sort that takes a minute. */
const HEAD_START_MILLISECONDS = 400;

let frameCount = 0;

/** All that is known of one opening of the source. A reload throws it away whole. */
export class FrameModel {
  readonly id = ++frameCount;
  readonly rows: Signal<Rows>;
  readonly forecasts: Forecasts;
  readonly sketches: Sketches;
  readonly profile = new Task<ResolvedProfile>();
  readonly reading = new Task<Reading>();
  readonly dialect = computed(() => (this.reading.value.value ?? this.info).dialect);
  readonly partitions = new Task<Partition[]>();
  readonly copying = new Task<unknown>();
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
    this.forecasts = new Forecasts(ask);
    this.sketches = new Sketches(ask);
    this.rows = signal(new Rows(ask, grid.view.value));
    const patient = signal(true);
    const timer = setTimeout(() => {
      patient.value = false;
    }, HEAD_START_MILLISECONDS);
    this.stops.push(() => clearTimeout(timer));

    this.whenChanged(
      () => grid.view.value,
      (view) => {
        if (view === this.rows.value.view) return;
        this.rows.value.dispose();
        this.rows.value = new Rows(ask, view);
      },
    );
    this.whenChanged(
      () => [this.rows.value, this.forecasts.currentId.value] as const,
      ([rows, forecast]) => rows.markBy(forecast),
    );
    this.whenChanged(
      () => [this.rows.value.view, this.rows.value.count.value] as const,
      ([view, { rows, final }]) => {
        if (rows > 0 || final) patient.value = false;
        if (final && view.filters.length === 0) this.counted.value = rows;
      },
    );
    this.whenChanged(
      () => patient.value,
      (waiting) => waiting || this.startStatistics(),
    );
  }

  /** Narrows the grid to these rows alone, so that its count is the one that was promised. */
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
    this.showRows({ filter: { kind: "selection", selection }, label }, selection.column);
  }

  dispose(): void {
    for (const stop of this.stops) stop();
    for (const task of [this.profile, this.reading, this.partitions, this.copying]) task.cancel();
    for (const part of [this.rows.value, this.forecasts, this.sketches]) part.dispose();
  }

  private startStatistics(): void {
    const { ask, conversion, choices, settingsVersion } = this.inspector;
    this.whenChanged(
      () => [conversion.value, settingsVersion.value] as const,
      ([current]) => this.forecasts.start(current),
    );
    this.whenChanged(
      () => [choices.value, settingsVersion.value] as const,
      ([current]) => this.profile.run((work) => ask("profile", { choices: current }, work)),
    );
    // Reading the whole source can bring more to light.
    this.whenChanged(
      () => [this.totalRows.value, this.forecasts.scan.value.value],
      () => this.reading.run((work) => ask("reading", null, work)),
    );
    void this.partitions.run((work) => ask("partitions", null, work));
    this.sketches.start();
  }

  private whenChanged<Inputs>(read: () => Inputs, react: (inputs: Inputs) => unknown): void {
    const stop = effect(() => {
      const inputs = read();
      untracked(() => react(inputs));
    });
    this.stops.push(stop);
  }
}
