import { posix } from "node:path";
import {
  CancellationTokenSource,
  commands,
  type Disposable,
  env,
  type LogOutputChannel,
  type Uri,
  type WebviewPanel,
  workspace,
} from "vscode";
import {
  type FrameInfo,
  type HostMessage,
  messageOf,
  type OpenOptions,
  type ViewMessage,
  type ViewRequest,
} from "../../engine/protocol";
import { name as extensionName, publisher } from "../../package.json";
import type { Engine, RequestOptions } from "../engine";
import { loadPage } from "./page";
import { saveProfile } from "./save-profile";
import { SourceWatcher } from "./source-watcher";

/** A frame whose work was under way at this many of the engine's deaths is likely their cause. */
const MOST_DEATHS_AT_WORK = 3;

export interface ViewStatus {
  path: string;
  /** How often the frame has been opened, the first time included. */
  opened: number;
  /** The frame's columns, or why it has none. */
  outcome: string[] | string | null;
}

interface Surroundings {
  uri: Uri;
  panel: WebviewPanel;
  engine: Engine;
  log: LogOutputChannel;
  extensionUri: Uri;
}

let frameCount = 0;

/** One inspector tab: it passes the page's requests to the engine, and tells the page when to start over. */
export class InspectorSession {
  private readonly frame = ++frameCount;
  private readonly name: string;
  private readonly inFlight = new Map<number, CancellationTokenSource>();
  private readonly watcher: SourceWatcher;
  private readonly subscriptions: Disposable[];
  private outOfDate = false;
  private deathsAtWork = 0;
  private opened = 0;
  private outcome: ViewStatus["outcome"] = null;

  constructor(private readonly around: Surroundings) {
    const { uri, panel, engine, extensionUri } = around;
    this.name = posix.basename(uri.path);
    this.watcher = new SourceWatcher(uri, () => this.reload());
    this.subscriptions = [
      this.watcher,
      panel.webview.onDidReceiveMessage((message: ViewMessage) => this.receive(message)),
      panel.onDidChangeViewState(() => {
        if (panel.visible && this.outOfDate) this.reload();
        else if (panel.visible) this.watcher.checkSoon();
      }),
      engine.onDidDie(({ restarting }) => this.recover(restarting)),
      workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("framelens")) this.post({ type: "settingsChanged" });
      }),
    ];
    loadPage(panel.webview, extensionUri, this.name);
    // The engine starts while the page loads. A failure comes up again when the page asks for the frame.
    engine.start().catch(() => {});
  }

  status(): ViewStatus {
    return { path: this.around.uri.fsPath, opened: this.opened, outcome: this.outcome };
  }

  dispose(): void {
    this.abandonRequests();
    for (const subscription of this.subscriptions) subscription.dispose();
    this.closeFrame();
  }

  private closeFrame(): void {
    const { engine } = this.around;
    if (engine.processId !== undefined) engine.request("close", this.frame, null).catch(() => {});
  }

  private post(message: HostMessage): void {
    void this.around.panel.webview.postMessage(message);
  }

  private abandonRequests(): void {
    for (const request of this.inFlight.values()) request.cancel();
    this.inFlight.clear();
  }

  /** A hidden view waits until it is shown, so that twenty of them do not all scan at once. */
  private reload(): void {
    this.abandonRequests();
    this.outOfDate = !this.around.panel.visible;
    this.post({ type: this.outOfDate ? "suspend" : "reload" });
  }

  private recover(restarting: boolean): void {
    if (this.inFlight.size > 0) this.deathsAtWork++;
    if (restarting && this.deathsAtWork < MOST_DEATHS_AT_WORK) {
      this.reload();
      return;
    }
    this.abandonRequests();
    this.deathsAtWork = 0;
    this.outOfDate = false;
    this.outcome = `The engine stopped several times while ${this.name} was open; the log may say why.`;
    this.post({ type: "lost", message: this.outcome });
  }

  private async receive(message: ViewMessage): Promise<void> {
    const { id } = message;
    if (message.type === "cancel") {
      this.inFlight.get(id)?.cancel();
      this.inFlight.delete(id);
      return;
    }
    // A page that was loaded anew counts its requests from the start, and none of the old ones is wanted.
    if (message.name === "open") this.abandonRequests();
    const request = new CancellationTokenSource();
    const { token } = request;
    const post = (reply: HostMessage): void => void (token.isCancellationRequested || this.post(reply));
    this.inFlight.set(id, request);
    try {
      const result = await this.answer(message, { token, onProgress: (done) => post({ type: "progress", id, done }) });
      post({ type: "reply", id, result });
    } catch (error) {
      post({ type: "failure", id, message: messageOf(error) });
      if (!token.isCancellationRequested) this.watcher.checkSoon();
    } finally {
      if (this.inFlight.get(id) === request) this.inFlight.delete(id);
    }
  }

  private async answer(request: ViewRequest, options: RequestOptions): Promise<unknown> {
    const { uri, engine, log } = this.around;
    switch (request.name) {
      case "open":
        return this.open(request.params, options);
      case "writeClipboard":
        await env.clipboard.writeText(request.params.text);
        return null;
      case "saveProfile":
        await saveProfile(uri, request.params.choices);
        return null;
      case "show":
        if (request.params.what === "log") log.show();
        else await commands.executeCommand("workbench.action.openSettings", `@ext:${publisher}.${extensionName}`);
        return null;
      default:
        return engine.request(request.name, this.frame, request.params, options);
    }
  }

  private async open(openOptions: OpenOptions, options: RequestOptions): Promise<FrameInfo> {
    const { uri, engine } = this.around;
    try {
      if (uri.scheme !== "file") {
        throw new Error(
          `This copy of ${this.name} comes from "${uri.scheme}", and Framelens reads only files on disk.`,
        );
      }
      await this.watcher.remember();
      const source = { kind: "file", path: uri.fsPath, options: openOptions } as const;
      const info = await engine.request("open", this.frame, source, options);
      this.outcome = info.columns.map((column) => column.name);
      return info;
    } catch (error) {
      this.outcome = messageOf(error);
      throw error;
    } finally {
      this.opened++;
    }
  }
}
