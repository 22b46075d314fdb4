import { type CancellationToken, CancellationTokenSource, EventEmitter, type LogOutputChannel } from "vscode";
import type { LanguageClient, LanguageClientOptions } from "vscode-languageclient/node";
import { type EngineRequests, type Envelope, engineMethod } from "../engine/protocol";
import type { EngineClient } from "./engine-client";

/** After this many crashes within the time window, the engine restarts only for a user action. */
const MAX_CRASHES = 5;
const CRASH_WINDOW_MILLISECONDS = 60_000;

export interface RequestOptions {
  token?: CancellationToken;
  onProgress?: (done: number) => void;
}

/** The engine as the rest of the extension sees it. Nothing is loaded or started before the first `start()`. */
export class Engine {
  private readonly died = new EventEmitter<{ restarting: boolean }>();
  /** Every open frame is gone, and the requests in flight are about to fail. */
  readonly onDidDie = this.died.event;
  private loading: Promise<EngineClient> | undefined;
  private loaded: EngineClient | undefined;
  private readonly preparations: ((client: LanguageClient) => void)[] = [];
  private crashes: number[] = [];
  private progressCount = 0;
  private stopped = false;

  constructor(
    private readonly module: string,
    private readonly log: LogOutputChannel,
    private readonly options: LanguageClientOptions,
  ) {}

  /** Undefined while no engine runs. */
  get processId(): number | undefined {
    return this.loaded?.processId;
  }

  /** If true, background work must not restart the engine. */
  get crashedTooOften(): boolean {
    return this.crashes.length >= MAX_CRASHES && this.processId === undefined;
  }

  async start(): Promise<LanguageClient> {
    this.loading ??= this.load();
    const { client } = await this.loading;
    if (this.stopped) throw new Error("Framelens is shutting down.");
    await client.start();
    return client;
  }

  request<Name extends keyof EngineRequests>(
    name: Name,
    frame: number,
    params: EngineRequests[Name]["params"],
    options: RequestOptions = {},
  ): Promise<EngineRequests[Name]["result"]> {
    return this.send(engineMethod(name), { frame, params }, options);
  }

  /** Any other request that the engine answers through `onWork`. */
  ask<Result>(method: string, params: unknown, options: RequestOptions = {}): Promise<Result> {
    return this.send(method, { params }, options);
  }

  /** Does something with the client before it first starts, such as to add a handler. It starts nothing itself. */
  whenLoaded(prepare: (client: LanguageClient) => void): void {
    if (this.loaded) prepare(this.loaded.client);
    else this.preparations.push(prepare);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.loaded?.stop();
    this.died.dispose();
  }

  private async load(): Promise<EngineClient> {
    const { module, log, options } = this;
    const { EngineClient } = await import("./engine-client");
    this.loaded = new EngineClient({ module, log, options, onCrash: () => this.noteCrash() });
    for (const prepare of this.preparations.splice(0)) prepare(this.loaded.client);
    return this.loaded;
  }

  private async send<Result>(
    method: string,
    envelope: Envelope<unknown>,
    { token = new CancellationTokenSource().token, onProgress = () => {} }: RequestOptions,
  ): Promise<Result> {
    const client = await this.start();
    const progress = `work-${++this.progressCount}`;
    const listening = client.onProgress((await import("./engine-client")).PROGRESS, progress, onProgress);
    try {
      return await client.sendRequest(method, { ...envelope, progress }, token);
    } finally {
      listening.dispose();
    }
  }

  private noteCrash(): boolean {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < CRASH_WINDOW_MILLISECONDS), now];
    const restarting = !this.stopped && this.crashes.length < MAX_CRASHES;
    this.died.fire({ restarting });
    return restarting;
  }
}
