import { type Event, Uri, ViewColumn, type WebviewPanel, window } from "vscode";
import type { HostMessage } from "../../engine/protocol";
import type { Basics } from "../framelens";
import { InspectorSession, type ViewStatus } from "./session";
import type { Subject } from "./subject";

const PANEL = "framelens.frame";

/** A hidden view keeps its page, so that a scan or a sort goes on while the user looks at their code. */
export const PANEL_OPTIONS = { retainContextWhenHidden: true };

/** An inspector in a tab of its own. Once that is closed, these do nothing. */
export interface InspectorTab {
  reload(): void;
  /** Drops the frame, and says why, until the user asks for it again. */
  lose(message: string): void;
  close(): void;
  post(message: HostMessage): void;
  onDidClose: Event<void>;
}

/** Every inspector that is open. */
export class Inspectors {
  private readonly sessions = new Set<InspectorSession>();

  constructor(private readonly basics: Basics) {}

  attach(subject: Subject, panel: WebviewPanel): InspectorSession {
    const session = new InspectorSession(subject, panel, this.basics);
    this.sessions.add(session);
    panel.onDidDispose(() => {
      this.sessions.delete(session);
      session.dispose();
    });
    return session;
  }

  /** Opens a tab beside the code, or reloads the subject's existing tab. */
  show(subject: Subject, column?: ViewColumn): InspectorTab {
    const open = [...this.sessions].find((each) => each.panel.viewType === PANEL && each.subject.key === subject.key);
    const session = open ?? this.attach(subject, this.createPanel(subject, column ?? this.nextColumn()));
    const { panel } = session;
    if (open) {
      open.subject = subject;
      panel.reveal();
      open.reload();
    }
    const whileOpen = (action: () => unknown): void => void (this.sessions.has(session) && action());
    return {
      reload: () => whileOpen(() => session.reload()),
      lose: (message) => whileOpen(() => session.lose(message)),
      close: () => whileOpen(() => panel.dispose()),
      post: (message) => whileOpen(() => session.post(message)),
      onDidClose: panel.onDidDispose,
    };
  }

  /** The inspector in the active editor group. */
  get active(): InspectorSession | undefined {
    return [...this.sessions].find(({ panel }) => panel.active);
  }

  settingsChanged(): void {
    for (const session of this.sessions) session.post({ type: "settingsChanged" });
  }

  statuses(): ViewStatus[] {
    return [...this.sessions].map((session) => session.status());
  }

  /** Inspectors share one group, so that each new one does not split the window again. */
  private nextColumn(): ViewColumn {
    const others = [...this.sessions].find(({ panel }) => panel.viewType === PANEL)?.panel.viewColumn;
    const hasCode = window.activeTextEditor !== undefined || window.activeNotebookEditor !== undefined;
    return others ?? (hasCode ? ViewColumn.Beside : ViewColumn.Active);
  }

  private createPanel({ name }: Subject, column: ViewColumn): WebviewPanel {
    const panel = window.createWebviewPanel(PANEL, name, column, PANEL_OPTIONS);
    panel.iconPath = Uri.joinPath(this.basics.context.extensionUri, "media", "icon.png");
    return panel;
  }
}
