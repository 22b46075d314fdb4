import { type CancellationToken, CancellationTokenSource, EventEmitter, type LogOutputChannel } from "vscode";
import type { LanguageClient, LanguageClientOptions } from "vscode-languageclient/node";
import { type EngineRequests, type Envelope, engineMethod } from "../engine/protocol";
import type { EngineClient } from "./engine-client";

/** An engine that dies this often within the time is left dead until a user's action needs it. */
const MOST_DEATHS = 5;
const DEATHS_MILLISECONDS = 60_000;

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
  private deaths: number[] = [];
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

  async start(): Promise<LanguageClient> {
    const { module, log, options } = this;
    this.loading ??= import("./engine-client").then(
      ({ EngineClient }) => new EngineClient({ module, log, options, onDeath: () => this.noteDeath() }),
    );
    this.loaded = await this.loading;
    if (this.stopped) throw new Error("Framelens is shutting down.");
    await this.loaded.client.start();
    return this.loaded.client;
  }

  async request<Name extends keyof EngineRequests>(
    name: Name,
    frame: number,
    params: EngineRequests[Name]["params"],
    { token = new CancellationTokenSource().token, onProgress = () => {} }: RequestOptions = {},
  ): Promise<EngineRequests[Name]["result"]> {
    const client = await this.start();
    const progress = `frame-${++this.progressCount}`;
    const listening = client.onProgress((await import("./engine-client")).PROGRESS, progress, onProgress);
    try {
      const envelope: Envelope<typeof params> = { frame, params, progress };
      return await client.sendRequest(engineMethod(name), envelope, token);
    } finally {
      listening.dispose();
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.loaded?.stop();
    this.died.dispose();
  }

  private noteDeath(): boolean {
    const now = Date.now();
    this.deaths = [...this.deaths.filter((time) => now - time < DEATHS_MILLISECONDS), now];
    const restarting = !this.stopped && this.deaths.length < MOST_DEATHS;
    this.died.fire({ restarting });
    return restarting;
  }
}
