import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { LogOutputChannel } from "vscode";
import {
  CloseAction,
  ErrorAction,
  IPCMessageReader,
  IPCMessageWriter,
  LanguageClient,
  type LanguageClientOptions,
  type MessageTransports,
  ProgressType,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { SCRATCH_VARIABLE } from "../engine/protocol";
import { createScratch, removeScratch } from "./scratch";

export const PROGRESS = new ProgressType<number>();

const EXIT_MILLISECONDS = 2000;

export interface ClientSetup {
  module: string;
  log: LogOutputChannel;
  options: LanguageClientOptions;
  /** Called when the engine exits unexpectedly. Returns whether to restart it. */
  onCrash(): boolean;
}

/** The language client, and the process behind it. */
export class EngineClient {
  readonly client: LanguageClient;
  private running: { child: ChildProcess; ended: Promise<void> } | undefined;

  constructor(private readonly setup: ClientSetup) {
    this.client = new LanguageClient("framelens", "Framelens", () => this.launch(), {
      ...setup.options,
      outputChannel: setup.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: setup.onCrash() ? CloseAction.Restart : CloseAction.DoNotRestart, handled: true }),
      },
    });
  }

  get processId(): number | undefined {
    return this.running?.child.pid;
  }

  async stop(): Promise<void> {
    const running = this.running;
    const killTimer = setTimeout(() => running?.child.kill("SIGKILL"), EXIT_MILLISECONDS);
    await this.client.stop(EXIT_MILLISECONDS).catch(() => {});
    await running?.ended;
    clearTimeout(killTimer);
  }

  private async launch(): Promise<MessageTransports> {
    const { module, log } = this.setup;
    // Rows can be shown on a full disk. Work that needs disk space reports its own error.
    const scratch = await createScratch().catch(() => undefined);
    // Each running query holds one of Node's worker threads, and rows must not queue behind scans.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1", UV_THREADPOOL_SIZE: "16", [SCRATCH_VARIABLE]: scratch };
    const child = fork(module, { execArgv: [], silent: true, env });
    child.stdout?.on("data", (text) => log.info(String(text).trimEnd()));
    child.stderr?.on("data", (text) => log.error(String(text).trimEnd()));
    const ended = new Promise<void>((resolve) => {
      child.once("close", (code, signal) => {
        log.info(`The engine ended with ${signal ?? `status ${code}`}.`);
        if (this.running?.child === child) this.running = undefined;
        resolve(scratch === undefined ? undefined : removeScratch(scratch));
      });
    });
    this.running = { child, ended };
    await once(child, "spawn");
    log.info(`The engine started as process ${child.pid}.`);
    return { reader: new IPCMessageReader(child), writer: new IPCMessageWriter(child) };
  }
}
