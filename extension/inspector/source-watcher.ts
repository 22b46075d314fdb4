import { stat } from "node:fs/promises";
import { type Disposable, RelativePattern, Uri, workspace } from "vscode";
import type { Watcher } from "./subject";

/** A writer changes a file many times, so the view waits this long after the last change before it reloads. */
const QUIET_MILLISECONDS = 300;

async function stampOf(uri: Uri): Promise<string> {
  const found = await stat(uri.fsPath).catch(() => undefined);
  return found === undefined ? "missing" : [found.ino, found.size, found.mtimeMs, found.mode].join(":");
}

/** Tells when a file, or anything in a folder, is no longer what was opened. */
export class SourceWatcher implements Watcher {
  private readonly watchers: Disposable[] = [];
  private stamp: Promise<string> | undefined;
  private contentsChanged = false;
  private watchesContents = false;
  private timer: NodeJS.Timeout | undefined;
  private disposed = false;

  constructor(
    private readonly uri: Uri,
    private readonly onChange: () => void,
  ) {
    // The name is compared, not put into the pattern, where its brackets and stars would be syntax.
    this.watch(new RelativePattern(Uri.joinPath(uri, ".."), "*"), (changed) => changed.fsPath === uri.fsPath);
  }

  /** Records the source's current state, to compare with later. */
  async remember(): Promise<void> {
    this.contentsChanged = false;
    this.stamp = stampOf(this.uri);
    await this.stamp;
    const isFolder = (await stat(this.uri.fsPath).catch(() => undefined))?.isDirectory();
    if (!isFolder || this.watchesContents || this.disposed) return;
    this.watchesContents = true;
    this.watch(new RelativePattern(this.uri, "**"), () => {
      this.contentsChanged = true;
      return true;
    });
  }

  /** Checks for changes once writes have stopped. Watchers miss changes on network drives, so others call this too. */
  checkSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.check(), QUIET_MILLISECONDS);
  }

  private async check(): Promise<void> {
    if (this.stamp === undefined) return;
    const changed = this.contentsChanged || (await this.stamp) !== (await stampOf(this.uri));
    if (changed && !this.disposed) this.onChange();
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.timer);
    for (const watcher of this.watchers) watcher.dispose();
  }

  private watch(pattern: RelativePattern, matters: (changed: Uri) => boolean): void {
    const watcher = workspace.createFileSystemWatcher(pattern);
    const listener = (changed: Uri): void => {
      if (matters(changed)) this.checkSoon();
    };
    this.watchers.push(
      watcher,
      watcher.onDidChange(listener),
      watcher.onDidCreate(listener),
      watcher.onDidDelete(listener),
    );
  }
}
