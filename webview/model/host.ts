import type { HostMessage, ViewMessage, ViewRequests } from "../../engine/protocol";

export interface RequestContext {
  /** Aborting cancels the request, and its promise rejects. */
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
}

export type Ask = <Name extends keyof ViewRequests>(
  name: Name,
  params: ViewRequests[Name]["params"],
  work?: RequestContext,
) => Promise<ViewRequests[Name]["result"]>;

/** A request's failure, with the titles of the recovery actions that the extension offers. */
export class RequestError extends Error {
  constructor(
    message: string,
    readonly recoveryActions: string[],
  ) {
    super(message);
  }
}

export type HostEvent = Exclude<HostMessage, { id: number }>;

/** The extension, as the page sees it. */
export interface ExtensionHost {
  ask: Ask;
  listen(listener: (event: HostEvent) => void): void;
  /** What the page saved before VS Code last discarded it. */
  saved: unknown;
  save(state: unknown): void;
}

export function connectToHost(): ExtensionHost {
  const api = acquireVsCodeApi();
  const waiting = new Map<number, (message: Extract<HostMessage, { id: number }>) => void>();
  const listeners: ((event: HostEvent) => void)[] = [];
  let count = 0;

  window.addEventListener("message", ({ data }: MessageEvent<HostMessage>) => {
    if ("id" in data) waiting.get(data.id)?.(data);
    else for (const listener of listeners) listener(data);
  });

  const ask: Ask = (name, params, { signal, onProgress } = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const id = ++count;
      const cancel = (): void => {
        waiting.delete(id);
        api.postMessage({ type: "cancel", id } satisfies ViewMessage);
        reject(signal?.reason);
      };
      signal?.addEventListener("abort", cancel);
      waiting.set(id, (message) => {
        if (message.type === "progress") return onProgress?.(message.done);
        waiting.delete(id);
        signal?.removeEventListener("abort", cancel);
        if (message.type === "reply") resolve(message.result as ViewRequests[typeof name]["result"]);
        else reject(new RequestError(message.message, message.recoveryActions));
      });
      api.postMessage({ type: "request", id, name, params });
    });

  return { ask, listen: (listener) => listeners.push(listener), saved: api.getState(), save: api.setState };
}
