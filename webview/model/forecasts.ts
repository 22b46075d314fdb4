import { computed, signal } from "@preact/signals";
import type { ColumnForecast, Conversion, Finding, Forecasted } from "../../engine/protocol";
import type { Ask } from "./host";
import { Task } from "./task";

export interface ColumnOutlook {
  forecast: ColumnForecast;
  /** The gravest first. */
  findings: Finding[];
}

/** The forecast on show: a provisional one at once, and then the one from exact facts. */
export class Forecasts {
  readonly provisional = new Task<Forecasted>();
  readonly scan = new Task<Forecasted>();
  private readonly shown = signal<Forecasted | undefined>(undefined);
  private conversion: Conversion | undefined;

  /** While `outdated`, this is still the last conversion's, kept so that the tabs hold their place. */
  readonly report = computed(() => this.shown.value?.report);
  readonly outdated = signal(false);
  readonly currentId = computed(() => (this.outdated.value ? undefined : this.shown.value?.id));

  /** Whether reading the rows could tell no more. */
  readonly final = computed(() => {
    const shown = this.shown.value;
    return !this.outdated.value && shown !== undefined && (shown.report.settled || shown === this.scan.value.value);
  });

  /** By the column's place in the source. */
  readonly columns = computed(() => {
    const { columns = [], findings = [] } = this.report.value ?? {};
    const byName = new Map<string | null, Finding[]>();
    for (const finding of findings) byName.set(finding.column, [...(byName.get(finding.column) ?? []), finding]);
    return new Map<number, ColumnOutlook>(
      columns.map((forecast) => [forecast.source, { forecast, findings: byName.get(forecast.name) ?? [] }]),
    );
  });

  constructor(private readonly ask: Ask) {}

  async start(conversion: Conversion): Promise<void> {
    this.conversion = conversion;
    this.scan.cancel();
    this.scan.error.value = undefined;
    this.outdated.value = true;
    const first = await this.provisional.run((work) => this.ask("forecast", { conversion, exact: false }, work));
    if (first === undefined && this.provisional.error.value === undefined) return;
    this.shown.value = first;
    this.outdated.value = false;
    if (first?.report.settled === false) await this.startScan();
  }

  async startScan(): Promise<void> {
    const { conversion } = this;
    if (conversion === undefined) return;
    const exact = await this.scan.run((work) => this.ask("forecast", { conversion, exact: true }, work));
    if (exact !== undefined) this.shown.value = exact;
  }

  dispose(): void {
    this.provisional.cancel();
    this.scan.cancel();
  }
}
