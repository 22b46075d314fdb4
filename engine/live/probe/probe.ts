import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { TaskContext } from "../../task-context";
import { unlessAborted } from "../../tasks";
import { failed } from "./faults";
import type { ProbeRequests, Reply } from "./requests";

export interface Calling {
  signal?: AbortSignal;
  /** It is about work that is under way, and so waits for a Python that is busy. */
  patient: boolean;
}

/** The way to one Python. */
export interface Channel {
  /** The same for two channels to one Python. */
  readonly python: unknown;
  /** Whether a call occupies the user's own Python, which must then be left free between calls. */
  readonly shared: boolean;
  /** The seconds after which Python gives up work that nobody has asked after. */
  readonly lease: number;
  /** Hands the probe a message, and gives its reply. */
  call(message: string, calling: Calling): Promise<string>;
  close(): Promise<void>;
}

const WAIT_SECONDS = 0.25;
const LONGEST_PAUSE_MILLISECONDS = 1000;

/** Puts requests to the Python probe. It ends its channel once nobody holds it. */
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
        // Spark learns of more tasks as it goes, so its share can fall.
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

  /** A cancellation that overtook the call which starts its job would find nothing to cancel. */
  private async cancel(job: string, lastCall: Promise<string> | undefined): Promise<void> {
    await lastCall?.catch(() => {});
    await this.channel.call(JSON.stringify({ job, cancel: true }), { patient: true }).catch(() => {});
  }
}
