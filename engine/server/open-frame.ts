import { machineZone } from "../environment/environment";
import { type Profile, type ResolvedProfile, resolveProfile } from "../forecast/profile";
import type { Forecast, ForecastRequest, WhatIfReport } from "../forecast/report";
import type { Frame, Work } from "../frames/frame";
import { Survey } from "../frames/survey";
import type { Conversion, Forecasted, FrameInfo, FrameRequests } from "../protocol";
import { parseDdl } from "../schema/ddl";
import { clipboardText } from "./clipboard";
import { layerFromChoices, type Settings } from "./settings";
import type { Opened } from "./sources";

type Params<Name extends keyof FrameRequests> = FrameRequests[Name]["params"];

/** A view shows one forecast while it waits for the next, and a cancelled one may still finish between them. */
const KEPT_FORECASTS = 4;

/** A frame that a view has open, with the facts and forecasts gathered for it. */
export class OpenFrame {
  readonly frame: Frame;
  private readonly survey: Survey;
  private readonly forecasts = new Map<number, Forecast>();
  private forecastCount = 0;

  constructor(
    private readonly source: Opened,
    private readonly settings: Settings,
  ) {
    this.frame = source.frame;
    this.survey = new Survey(this.frame);
  }

  info(): FrameInfo {
    const { schema, columns } = this.frame;
    return {
      origin: schema.origin,
      columns,
      bytes: "bytes" in schema ? schema.bytes : null,
      dialect: schema.origin === "csv" ? schema.dialect : null,
      metered: this.source.metered === true,
      streaming: this.source.streaming === true,
    };
  }

  async profile(choices: Partial<Profile>): Promise<ResolvedProfile> {
    const { layers } = await this.settings.forFile(this.source.path);
    return resolveProfile([...layers, ...(this.source.layers ?? []), layerFromChoices(choices)], machineZone());
  }

  async forecast({ conversion, exact }: Params<"forecast">, work: Work): Promise<Forecasted> {
    const request = await this.requestFor(conversion);
    const forecast = await (exact ? this.survey.exact(request, work) : this.survey.provisional(request));
    work.signal?.throwIfAborted();
    const id = ++this.forecastCount;
    this.forecasts.set(id, forecast);
    this.forecasts.delete(id - KEPT_FORECASTS);
    return { id, report: forecast.report };
  }

  changes({ forecast: id, columns }: Params<"changes">): FrameRequests["changes"]["result"] {
    const forecast = this.forecasts.get(id);
    if (forecast === undefined) return null;
    return columns.map(({ column, cells }) => cells.map((cell) => forecast.changeOf(column, cell)));
  }

  async whatIf({ conversion, whatIf }: Params<"whatIf">, work: Work): Promise<WhatIfReport> {
    return this.survey.whatIf(await this.requestFor(conversion), whatIf, work);
  }

  clipboardText(params: Params<"clipboardText">, work: Work): Promise<string> {
    return clipboardText(this.frame, params, work);
  }

  private async requestFor({ to, schema, choices }: Conversion): Promise<ForecastRequest> {
    const target = to === "spark" && schema.trim() !== "" ? parseDdl(schema) : undefined;
    return {
      schema: this.frame.schema,
      to,
      profile: await this.profile(choices),
      target,
      variable: this.source.variable,
    };
  }
}
