import {
  CancellationError,
  CancellationTokenSource,
  commands,
  type Disposable,
  env,
  Uri,
  type WebviewPanel,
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
import type { RequestOptions } from "../engine";
import { faultOf, type RecoveryAction } from "../faults";
import type { Basics } from "../framelens";
import { exportPath } from "./export-path";
import { isUsersWork, keepTab } from "./keep-tab";
import { loadPage } from "./page";
import { saveProfile } from "./save-profile";
import type { Subject, Watcher } from "./subject";

/** If a frame had requests running during this many engine crashes, it probably caused them. */
const MAX_CRASHES_DURING_REQUESTS = 3;
const FIRST_REQUEST = 1;

export interface ViewStatus {
  path: string | undefined;
  /** How often the frame has been opened, the first time included. */
  opened: number;
  /** The frame's columns, or why it has none. */
  outcome: string[] | string | null;
}

let frameCount = 0;

/** One inspector tab: it passes the page's requests to the engine, and tells the page when to start over. */
export class InspectorSession {
  private readonly frame = ++frameCount;
  private readonly inFlight = new Map<number, CancellationTokenSource>();
  private readonly watcher: Watcher | undefined;
  private readonly subscriptions: Disposable[];
  private outOfDate = false;
  private crashesDuringRequests = 0;
  private recoveryActions: RecoveryAction[] = [];
  private opened = 0;
  private outcome: ViewStatus["outcome"] = null;

  constructor(
    public subject: Subject,
    readonly panel: WebviewPanel,
    private readonly basics: Basics,
  ) {
    const { engine, context } = basics;
    this.watcher = subject.watch?.(() => this.reload());
    this.subscriptions = [
      panel.webview.onDidReceiveMessage((message: ViewMessage) => this.receive(message)),
      panel.onDidChangeViewState(() => {
        if (panel.visible && this.outOfDate) this.reload();
        else if (panel.visible) this.watcher?.checkSoon();
      }),
      engine.onDidDie(({ restarting }) => this.recover(restarting)),
    ];
    loadPage(panel.webview, context.extensionUri, subject.name, subject.place);
    // The engine starts while the page loads. A failure comes up again when the page asks for the frame.
    engine.start().catch(() => {});
  }

  status(): ViewStatus {
    return { path: this.subject.resource?.fsPath, opened: this.opened, outcome: this.outcome };
  }

  dispose(): void {
    this.abandonRequests();
    for (const subscription of this.subscriptions) subscription.dispose();
    this.watcher?.dispose();
    this.closeFrame();
  }

  /** A hidden view waits until it is shown, so that twenty of them do not all scan at once. */
  reload(): void {
    this.abandonRequests();
    this.outOfDate = !this.panel.visible;
    this.post({ type: this.outOfDate ? "suspend" : "reload" });
  }

  /** Drops the frame, and says why, until the user asks for it again. */
  lose(message: string): void {
    this.abandonRequests();
    this.closeFrame();
    this.outOfDate = false;
    this.outcome = message;
    this.post({ type: "lost", message });
  }

  post(message: HostMessage): void {
    void this.panel.webview.postMessage(message);
  }

  private closeFrame(): void {
    const { engine } = this.basics;
    if (engine.processId !== undefined) engine.request("close", this.frame, null).catch(() => {});
  }

  private abandonRequests(): void {
    for (const request of this.inFlight.values()) request.cancel();
    this.inFlight.clear();
  }

  private recover(restarting: boolean): void {
    const { name, rerunsCode } = this.subject;
    if (this.inFlight.size > 0) this.crashesDuringRequests++;
    if (rerunsCode) this.lose(`The engine stopped while ${name} was open. Try Again will rerun your code.`);
    else if (restarting && this.crashesDuringRequests < MAX_CRASHES_DURING_REQUESTS) this.reload();
    else {
      this.crashesDuringRequests = 0;
      this.lose(`The engine stopped several times while ${name} was open. See the log for details.`);
    }
  }

  private async receive(message: ViewMessage): Promise<void> {
    const { id } = message;
    if (message.type === "cancel") {
      this.inFlight.get(id)?.cancel();
      this.inFlight.delete(id);
      return;
    }
    // A reloaded page restarts its request ids, and does not need the old replies.
    if (message.name === "open") this.abandonRequests();
    if (isUsersWork(message)) keepTab(this.panel);
    const request = new CancellationTokenSource();
    const { token } = request;
    const post = (reply: HostMessage): void => void (token.isCancellationRequested || this.post(reply));
    this.inFlight.set(id, request);
    try {
      const result = await this.answer(message, { token, onProgress: (done) => post({ type: "progress", id, done }) });
      post({ type: "reply", id, result });
    } catch (error) {
      if (token.isCancellationRequested) return;
      const { fault, details } = faultOf(error);
      const recoveryActions = this.subject.recoveryActions?.(fault, details) ?? [];
      if (recoveryActions.length > 0) this.recoveryActions = recoveryActions;
      post({
        type: "failure",
        id,
        message: messageOf(error),
        recoveryActions: recoveryActions.map(({ title }) => title),
      });
      this.watcher?.checkSoon();
    } finally {
      if (this.inFlight.get(id) === request) this.inFlight.delete(id);
    }
  }

  private async answer(request: ViewRequest, options: RequestOptions): Promise<unknown> {
    const { engine, log } = this.basics;
    switch (request.name) {
      case "open":
        // VS Code can reload the page by itself, for example when its tab is moved to another window.
        if (request.id === FIRST_REQUEST && this.opened > 0 && this.subject.rerunsCode) {
          throw new Error("This tab was reloaded. Try Again will rerun your code.");
        }
        return this.open(request.params, options);
      case "writeClipboard":
        await env.clipboard.writeText(request.params.text);
        return null;
      case "saveProfile":
        await saveProfile(this.subject.resource, request.params.choices);
        return null;
      case "show":
        if (request.params.what === "log") log.show();
        else {
          const { setting } = request.params;
          const query = setting ? `@id:framelens.${setting}` : `@ext:${publisher}.${extensionName}`;
          await commands.executeCommand("workbench.action.openSettings", query);
        }
        return null;
      case "recover":
        await this.recoveryActions.find(({ title }) => title === request.params.title)?.run(this);
        return null;
      case "exportPath":
        return exportPath(this.subject, request.params);
      case "inspectPath":
        await commands.executeCommand("framelens.inspect", Uri.file(request.params.path));
        return null;
      case "udfTab":
        await this.subject.act?.(request.params);
        return null;
      default:
        return engine.request(request.name, this.frame, request.params, options);
    }
  }

  private async open(openOptions: OpenOptions, options: RequestOptions): Promise<FrameInfo> {
    this.post({ type: "place", place: this.subject.place ?? "" });
    try {
      await this.watcher?.remember();
      const source = await this.subject.source(openOptions, options);
      if (options.token?.isCancellationRequested) throw new CancellationError();
      const info = await this.basics.engine.request("open", this.frame, source, options);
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
