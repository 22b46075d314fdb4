import { machineZone } from "../environment/machine-zone";
import { InputError } from "../errors";
import { LossError, OutputExistsError } from "../export/errors";
import { exportFrame } from "../export/export";
import { picksOwnRows } from "../forecast/code/recipe";
import { otherLibrary } from "../forecast/code/script";
import { type Profile, type ResolvedProfile, resolveProfile } from "../forecast/profile";
import type { Forecast, ForecastRequest, WhatIfReport } from "../forecast/report";
import { ForecastRunner } from "../frames/forecast-runner";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import type {
  Basis,
  ConversionChoice,
  Direction,
  Exported,
  Forecasted,
  FrameInfo,
  FrameRequests,
  PreviewCell,
  RecipeText,
} from "../protocol";
import { parseDdl } from "../schema/ddl";
import { applySteps } from "../steps/apply";
import { describeRecipe } from "../steps/code";
import { previewCells } from "../steps/preview";
import type { TaskContext } from "../task-context";
import { clipboardText } from "./clipboard";
import { layerFromChoices, type Settings } from "./settings";
import { closeOpened, type Opened } from "./sources";

type Params<Name extends keyof FrameRequests> = FrameRequests[Name]["params"];

/** A view shows one forecast while it waits for the next, and a cancelled one may still finish between them. */
const KEPT_FORECASTS = 4;

type Forecaster = (
  runner: ForecastRunner,
  request: ForecastRequest,
  work: TaskContext,
) => Promise<Forecast & Pick<Forecasted, "bounds">>;

const FORECASTS: Record<Basis, Forecaster> = {
  schema: async (runner, request) => runner.fromSchema(request),
  firstRows: (runner, request, work) => runner.provisional(request, work),
  sample: (runner, request, work) => runner.sampled(request, work),
  everyRow: (runner, request, work) => runner.exact(request, work),
};

const DIRECTIONS: Partial<Record<FrameInfo["origin"], Direction[]>> = { spark: ["pandas"], pandas: ["spark"] };

/** A frame that a view has open, with the facts and forecasts gathered for it. */
export class OpenFrame {
  /** The source's frame after the steps. */
  frame: Frame;
  private runner: ForecastRunner;
  /** Kept, so that to undo the steps needs no second scan. */
  private readonly sourceRunner: ForecastRunner;
  private readonly forecasts = new Map<number, Forecast>();
  private forecastCount = 0;

  constructor(
    private readonly source: Opened,
    private readonly settings: Settings,
  ) {
    this.frame = source.frame;
    this.sourceRunner = new ForecastRunner(this.frame);
    this.runner = this.sourceRunner;
  }

  info(): FrameInfo {
    const { schema, columns } = this.frame;
    const isStored = this.frame === this.source.frame && this.source.stored === true;
    return {
      origin: schema.origin,
      columns,
      bytes: "bytes" in schema && isStored ? schema.bytes : null,
      dialect: "dialect" in schema ? schema.dialect : null,
      sheet: schema.origin === "excel" ? { ...schema.sheet, sheets: schema.sheets } : undefined,
      directions: DIRECTIONS[this.source.frame.schema.origin] ?? ["pandas", "spark"],
      pieces: isStored ? "file" : "partition",
      metered: this.source.metered === true,
      streaming: this.source.streaming === true,
    };
  }

  async profile(choices: Partial<Profile>): Promise<ResolvedProfile> {
    const { layers } = await this.settings.forFile(this.source.path);
    return resolveProfile([...layers, ...(this.source.layers ?? []), layerFromChoices(choices)], machineZone());
  }

  async forecast({ conversion, basis }: Params<"forecast">, work: TaskContext): Promise<Forecasted> {
    const request = await this.requestFor(conversion);
    const forecast = await FORECASTS[basis](this.runner, request, work);
    if (request.recipe && picksOwnRows(request.recipe, otherLibrary(request.to))) {
      // The generated code will select different rows, so it must be safe for every row of the source.
      const whole = { ...request, schema: this.source.frame.schema };
      const { report } = await FORECASTS[basis](this.sourceRunner, whole, { signal: work.signal });
      forecast.report.snippets.safeConversion = report.snippets.safeConversion;
    }
    work.signal?.throwIfAborted();
    const id = ++this.forecastCount;
    this.forecasts.set(id, forecast);
    this.forecasts.delete(id - KEPT_FORECASTS);
    return { id, report: forecast.report, bounds: forecast.bounds };
  }

  changes({ forecast: id, columns }: Params<"changes">): FrameRequests["changes"]["result"] {
    const forecast = this.forecasts.get(id);
    if (forecast === undefined) return null;
    return columns.map(({ column, cells }) =>
      cells.map((cell) => (this.hasNoPreview(column) ? null : forecast.changeOf(column, cell))),
    );
  }

  preview({ forecast, columns }: Params<"preview">): FrameRequests["preview"]["result"] {
    const after = this.previewer(forecast);
    return after ? columns.map(({ column, cells }) => cells.map((cell) => after(column, cell))) : null;
  }

  async takeSteps({ steps, choices }: Params<"steps">, work: TaskContext): Promise<FrameInfo> {
    const { frame: base } = this.source;
    const profile = await this.profile(choices);
    const stepped = steps.length === 0 ? base : await applySteps(base, steps, { profile }, work);
    const unwanted = work.signal?.aborted ? stepped : this.frame;
    if (unwanted !== stepped) {
      this.frame = stepped;
      this.runner =
        stepped === base
          ? this.sourceRunner
          : new ForecastRunner(stepped, "path" in base.schema && !isLive(base) ? this.sourceRunner : undefined);
      this.forecasts.clear();
    }
    if (unwanted !== base) await unwanted.close();
    work.signal?.throwIfAborted();
    return this.info();
  }

  async recipe({ steps, choices, schema = "" }: Params<"recipe">): Promise<RecipeText> {
    const last = steps.at(-1);
    const { profile, variable, target } = await this.requestFor({
      to: last?.kind === "convert" ? last.to : "pandas",
      schema,
      choices,
    });
    return describeRecipe(this.source.frame, steps, { profile, variable, target });
  }

  async export({ request, choices }: Params<"export">, work: TaskContext): Promise<Exported> {
    const { schema } = this.source.frame;
    const setting = { profile: await this.profile(choices), sources: "path" in schema ? [schema.path] : [] };
    try {
      return { outcome: "written", result: await exportFrame(this.frame, request, setting, work) };
    } catch (error) {
      if (error instanceof OutputExistsError) return { outcome: "exists", files: error.files };
      if (error instanceof LossError) return { outcome: "loses", losses: error.losses };
      throw error;
    }
  }

  async whatIf({ conversion, whatIf }: Params<"whatIf">, work: TaskContext): Promise<WhatIfReport> {
    return this.runner.whatIf(await this.requestFor(conversion), whatIf, work);
  }

  clipboardText(params: Params<"clipboardText">, work: TaskContext): Promise<string> {
    if (params.preview === undefined) return clipboardText(this.frame, params, work);
    const after = this.previewer(params.preview);
    if (after === undefined) throw new InputError("The preview has changed; copy again.");
    return clipboardText(this.frame, params, work, (column, cell) => {
      const converted = after(column, cell);
      return converted === null ? cell : converted.missing ? null : converted.text;
    });
  }

  async close(): Promise<void> {
    if (this.frame !== this.source.frame) await this.frame.close();
    await closeOpened(this.source);
  }

  /** A forecast knows nothing of an index, and only the stored form of a decoded column. */
  private hasNoPreview(column: number): boolean {
    const { index, decoded } = this.frame.columns[column] ?? {};
    return index === true || decoded === true;
  }

  private previewer(id: number): ((column: number, cell: string | null) => PreviewCell | null) | undefined {
    const forecast = this.forecasts.get(id);
    if (forecast === undefined || forecast.report.outcome === "fails") return undefined;
    const after = previewCells(this.frame.schema, forecast);
    return (column, cell) => (this.hasNoPreview(column) ? null : after(column, cell));
  }

  private async requestFor({ to, schema, choices }: ConversionChoice): Promise<ForecastRequest> {
    const target = to === "spark" && schema.trim() !== "" ? parseDdl(schema) : undefined;
    return {
      schema: this.frame.schema,
      recipe: this.frame.recipe,
      to,
      profile: await this.profile(choices),
      target,
      variable: this.source.variable,
    };
  }
}
