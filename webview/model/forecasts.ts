import { computed, signal } from "@preact/signals";
import type { Basis, ColumnForecast, ConversionChoice, Finding, Forecasted } from "../../engine/protocol";
import type { Ask } from "./host";
import { Task } from "./task";

export interface ColumnFindings {
  forecast: ColumnForecast;
  /** The most severe first. */
  findings: Finding[];
}

/** The forecasts to run automatically, in order. Anything more needs a click. */
export const PLANS = {
  free: ["firstRows", "everyRow"],
  metered: ["schema", "firstRows"],
  schemaOnly: ["schema"],
} as const satisfies Record<string, Basis[]>;

export type ScanBasis = "sample" | "everyRow";

/** The forecast being shown: a provisional one at once, and then the one from a sample or from exact facts. */
export class Forecasts {
  readonly provisional = new Task<Forecasted>();
  readonly scan = new Task<Forecasted>();
  /** What the latest scan reads. */
  readonly scanBasis = signal<ScanBasis>("everyRow");
  /** Whether any scan has ended. */
  readonly scanned = signal(false);
  private readonly shown = signal<Forecasted | undefined>(undefined);
  private conversion: ConversionChoice | undefined;

  /** While `outdated`, this is still the last conversion's, kept so that the tabs hold their place. */
  readonly report = computed(() => this.shown.value?.report);
  readonly bounds = computed(() => this.shown.value?.bounds);
  readonly outdated = signal(false);
  readonly currentId = computed(() => (this.outdated.value ? undefined : this.shown.value?.id));

  /** Whether reading the rows could tell no more. */
  readonly final = computed(() => {
    const shown = this.shown.value;
    if (this.outdated.value || shown === undefined) return false;
    return shown.report.settled || (shown === this.scan.value.value && shown.bounds === undefined);
  });

  /** By the column's position in the source. */
  readonly columns = computed(() => {
    const { columns = [], findings = [] } = this.report.value ?? {};
    const byName = new Map<string | null, Finding[]>();
    for (const finding of findings) byName.set(finding.column, [...(byName.get(finding.column) ?? []), finding]);
    return new Map<number, ColumnFindings>(
      columns.map((forecast) => [forecast.source, { forecast, findings: byName.get(forecast.name) ?? [] }]),
    );
  });

  constructor(
    private readonly ask: Ask,
    private readonly plan: readonly Basis[],
  ) {}

  async start(conversion: ConversionChoice): Promise<void> {
    this.conversion = conversion;
    this.scan.cancel();
    this.scan.error.value = undefined;
    this.outdated.value = true;
    for (const basis of this.plan) {
      if (basis === "everyRow") return this.startScan(basis);
      const next = await this.provisional.run((work) => this.ask("forecast", { conversion, basis }, work));
      if (next === undefined && this.provisional.error.value === undefined) return;
      // The forecast from the schema stays visible, even if the first rows cannot be read.
      if (next !== undefined || this.outdated.value) this.shown.value = next;
      this.outdated.value = false;
      if (next?.report.settled !== false) return;
    }
  }

  async startScan(basis: ScanBasis): Promise<void> {
    const { conversion } = this;
    if (conversion === undefined) return;
    // Its late answer must not replace a better one.
    this.provisional.cancel();
    this.scanBasis.value = basis;
    const found = await this.scan.run((work) => this.ask("forecast", { conversion, basis }, work));
    if (found === undefined) return;
    this.shown.value = found;
    this.scanned.value = true;
  }

  dispose(): void {
    this.provisional.cancel();
    this.scan.cancel();
  }
}
