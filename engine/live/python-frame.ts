import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { appendFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../errors";
import type { ProfileLayer } from "../forecast/profile";
import type { GridColumn, Notice, View } from "../frames/frame";
import type { LiveFrame, LiveLibrary, WriteOptions, WrittenFile } from "../frames/live-frame";
import { removeQuietly, Scratch } from "../storage/scratch";
import type { TaskContext } from "../task-context";
import type { Probe } from "./probe/probe";
import type { Delivery, FrameReference, ProbeRequests, TransferTarget } from "./probe/requests";

export const WHOLE: View = { filters: [], sort: [] };

/** A frame that lives in a Python process. */
export interface FrameHandle {
  probe: Probe;
  reference: FrameReference;
  /** What messages call it. */
  label: string;
  library: LiveLibrary;
  variable: string;
  layers: ProfileLayer[];
  notices: Notice[];
  /** Opens another frame in the same Python. */
  open(reference: FrameReference, work: TaskContext): Promise<LiveFrame>;
  onClose(): void;
}

type FrameRequest = {
  [Name in keyof ProbeRequests]: ProbeRequests[Name]["params"] extends { frame: FrameReference } ? Name : never;
}[keyof ProbeRequests];

/** The behaviour that all live frames share. */
export abstract class PythonFrame {
  abstract readonly columns: readonly GridColumn[];
  readonly library: LiveLibrary;
  readonly variable: string;
  readonly layers: ProfileLayer[];
  readonly label: string;
  private readonly life = new AbortController();
  private space: Scratch | undefined;
  private closed: Promise<void> | undefined;

  constructor(protected readonly handle: FrameHandle) {
    ({ library: this.library, variable: this.variable, layers: this.layers, label: this.label } = handle);
    setMaxListeners(0, this.life.signal);
  }

  get scratch(): Scratch {
    this.life.signal.throwIfAborted();
    this.space ??= new Scratch();
    return this.space;
  }

  notices(): Notice[] {
    return [...this.handle.notices];
  }

  /** Sends a request about this frame to its Python. Closing the frame cancels it. */
  async ask<Name extends FrameRequest>(
    request: Name,
    params: Omit<ProbeRequests[Name]["params"], "frame">,
    { signal, onProgress }: TaskContext = {},
  ): Promise<ProbeRequests[Name]["result"]> {
    const { probe, reference } = this.handle;
    const whole = { ...params, frame: reference } as ProbeRequests[Name]["params"];
    const either = signal ? AbortSignal.any([signal, this.life.signal]) : this.life.signal;
    return probe.ask(`read ${this.label}`, request, whole, { signal: either, onProgress });
  }

  /** Asks Python to write a new file, and downloads it if Python is on another disk. */
  async receive<Result extends Delivery>(
    path: string,
    write: (destination: TransferTarget) => Promise<Result>,
    work: TaskContext,
  ): Promise<Result> {
    const fetch = (key: string, discard: boolean): Promise<string> =>
      this.handle.probe.ask(`read ${this.label}`, "fetch", { key, discard }, discard ? {} : { signal: work.signal });
    writeFileSync(path, "", { flag: "wx" });
    let key: string | undefined;
    try {
      const result = await write({ path: resolve(path), proof: this.scratch.folder });
      key = result.fetch;
      for (let piece = key && (await fetch(key, false)); key && piece; piece = await fetch(key, false)) {
        appendFileSync(path, piece, "base64");
      }
      return result;
    } catch (error) {
      if (key) fetch(key, true).catch(() => {});
      // Python may still have the file open, and then Windows cannot delete it.
      removeQuietly(path);
      throw error;
    }
  }

  async write(
    path: string,
    { format, limit, index = false }: WriteOptions,
    work: TaskContext = {},
  ): Promise<WrittenFile> {
    const options = { parquet: format === "parquet", index, limit: limit ?? null };
    const { rows, cut, asText } = await this.receive(
      path,
      (to) => this.ask("write", { ...to, ...options }, work),
      work,
    );
    return { rows, cut, asText };
  }

  async toFile(folder: string, work: TaskContext = {}): Promise<string> {
    const path = join(folder, "rows.arrows");
    const { asText } = await this.write(path, { format: "arrow", index: true }, work);
    if (asText.length === 0) return path;
    const names = asText.map((column) => `"${this.columns[column]?.name}"`).join(", ");
    throw new InputError(
      `Cannot write ${this.label}: no single Arrow type fits the values of ${names}. Convert them first, for example with astype(str).`,
    );
  }

  async derive(code: string, other?: LiveFrame, work: TaskContext = {}): Promise<LiveFrame> {
    const second = other instanceof PythonFrame ? other.handle : undefined;
    if (other && !second?.probe.reaches(this.handle.probe)) {
      throw new InputError(`${this.variable} and ${other.variable} are not in the same Python.`);
    }
    const key = randomUUID();
    try {
      await this.ask("derive", { code, key, other: second?.reference }, work);
      return await this.handle.open({ derived: key }, work);
    } catch (error) {
      this.releaseDerived(key);
      throw error;
    }
  }

  close(): Promise<void> {
    this.closed ??= (async () => {
      const { probe, reference, onClose } = this.handle;
      this.life.abort();
      await this.closeParts();
      this.space?.remove();
      if ("derived" in reference) this.releaseDerived(reference.derived);
      await probe.release();
      onClose();
    })();
    return this.closed;
  }

  protected async closeParts(): Promise<void> {}

  /** Not awaited: a busy kernel answers late, and a dead one never answers. */
  private releaseDerived(key: string): void {
    this.handle.probe.ask("close", "release", { key }).catch(() => {});
  }
}

export function checkWindow(offset: number, limit: number): void {
  if ([offset, limit].every((count) => Number.isSafeInteger(count) && count >= 0)) return;
  throw new InputError("The offset and the limit must be whole numbers, 0 or more.");
}
