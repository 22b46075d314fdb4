import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { TaskContext } from "../../task-context";
import { unlessAborted } from "../../tasks";
import { failed } from "./errors";
import type { ProbeRequests, Reply } from "./requests";

export interface Calling {
  signal?: AbortSignal;
  /** Set for a message about running work. Such a message waits if Python is busy. */
  patient: boolean;
}

/** A connection to one Python process. */
export interface Channel {
  /** The same for two channels to one Python. */
  readonly python: unknown;
  /** Whether a call occupies the user's own Python, which must then be left free between calls. */
  readonly shared: boolean;
  /** Python cancels work that has not been polled for this many seconds. */
  readonly lease: number;
  /** Sends the probe a message, and returns its reply. */
  call(message: string, calling: Calling): Promise<string>;
  close(): Promise<void>;
}

const WAIT_SECONDS = 0.25;
const LONGEST_PAUSE_MILLISECONDS = 1000;

/** Sends requests to the Python probe. It closes its channel when the last user releases it. */
export class Probe {
  private holders = 1;

  constructor(private readonly channel: Channel) {}

  /** `doing` follows "Cannot" in an error. */
  async ask<Name extends keyof ProbeRequests>(
    doing: string,
    request: Name,
    params: ProbeRequests[Name]["params"],
    { signal, onProgress }: TaskContext = {},
  ): Promise<ProbeRequests[Name]["result"]> {
    const { channel } = this;
    const asking = { job: randomUUID(), wait: WAIT_SECONDS };
    const started = Date.now();
    let message: object = { ...asking, lease: channel.lease, request, params };
    let [reported, over] = [0, false];
    let calling: Promise<string> | undefined;
    signal?.throwIfAborted();
    try {
      for (; ; message = asking) {
        calling = channel.call(JSON.stringify(message), { signal, patient: message === asking });
        const reply = JSON.parse(await unlessAborted(calling, signal)) as Reply<ProbeRequests[Name]["result"]>;
        over = !("progress" in reply);
        if ("result" in reply) return reply.result;
        if ("failure" in reply) throw failed(doing, reply);
        // Spark adds tasks as it goes, so the reported progress can go down.
        reported = Math.max(reported, reply.progress);
        onProgress?.(reported);
        if (channel.shared) await sleep(Math.min((Date.now() - started) / 4, LONGEST_PAUSE_MILLISECONDS));
        signal?.throwIfAborted();
      }
    } finally {
      if (!over) void this.cancel(asking.job, calling);
    }
  }

  reaches(other: Probe): boolean {
    return this.channel.python === other.channel.python;
  }

  hold(): this {
    this.holders++;
    return this;
  }

  async release(): Promise<void> {
    if (--this.holders === 0) await this.channel.close();
  }

  /** A cancel that arrived before the call that starts the job would find nothing to cancel. */
  private async cancel(job: string, lastCall: Promise<string> | undefined): Promise<void> {
    await lastCall?.catch(() => {});
    await this.channel.call(JSON.stringify({ job, cancel: true }), { patient: true }).catch(() => {});
  }
}
