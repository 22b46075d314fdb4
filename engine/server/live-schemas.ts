import type { ProfileLayer } from "../forecast/profile";
import type { FrameSchema } from "../schema/frame-schema";

/** What a notebook's kernel holds. */
export interface KernelFrames {
  /** By variable. */
  frames: Record<string, FrameSchema>;
  layers: ProfileLayer[];
}

/** Passes the schemas of a kernel's frames to the analysis of its notebook. */
export class LiveSchemas {
  private readonly byNotebook = new Map<string, KernelFrames>();
  private readonly listeners: ((uri: string) => void)[] = [];

  get(notebookUri: string): KernelFrames | undefined {
    return this.byNotebook.get(notebookUri);
  }

  set(notebookUri: string, frames: KernelFrames | undefined): void {
    if (JSON.stringify(frames) === JSON.stringify(this.get(notebookUri))) return;
    if (frames) this.byNotebook.set(notebookUri, frames);
    else this.byNotebook.delete(notebookUri);
    for (const listener of this.listeners) listener(notebookUri);
  }

  onDidChange(listener: (notebookUri: string) => void): void {
    this.listeners.push(listener);
  }
}
