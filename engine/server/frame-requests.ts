import { setMaxListeners } from "node:events";
import {
  type CancellationToken,
  ErrorCodes,
  LSPErrorCodes,
  ProgressType,
  ResponseError,
} from "vscode-languageserver/node";
import { InputError, messageOf } from "../errors";
import type { Work } from "../frames/frame";
import { type EngineRequests, type Envelope, engineMethod, type FrameRequests, INPUT_ERROR } from "../protocol";
import type { OpenFrame } from "./open-frame";
import type { ServerContext, Service } from "./server";

const PROGRESS = new ProgressType<number>();
const PROGRESS_MILLISECONDS = 100;

type Handlers = {
  [Name in keyof FrameRequests]: (
    open: OpenFrame,
    params: FrameRequests[Name]["params"],
    work: Work,
  ) => Promise<FrameRequests[Name]["result"]> | FrameRequests[Name]["result"];
};

const HANDLERS: Handlers = {
  window: ({ frame }, request, work) => frame.window(request, work),
  rowCount: ({ frame }, { filters }, work) => frame.rowCount(filters, work),
  reading: (open) => ({ notices: open.frame.notices(), dialect: open.info().dialect }),
  sketches: ({ frame }, { columns }, work) => frame.sketches(columns, work),
  summary: ({ frame }, { column, filters }, work) => frame.summary(column, filters, work),
  partitions: ({ frame }, _params, work) => frame.partitions(work),
  profile: (open, { choices }) => open.profile(choices),
  forecast: (open, params, work) => open.forecast(params, work),
  changes: (open, params) => open.changes(params),
  whatIf: (open, params, work) => open.whatIf(params, work),
  clipboardText: (open, params, work) => open.clipboardText(params, work),
};

interface Slot {
  opened: Promise<OpenFrame>;
  /** Aborted as the frame closes, which ends every request about it. */
  life: AbortController;
}

export function serveFrames({ connection, settings }: ServerContext): Service {
  const slots = new Map<number, Slot>();

  function progressTo(token: string | undefined): Work["onProgress"] {
    if (token === undefined) return undefined;
    let last = 0;
    return (done) => {
      if (Date.now() - last < PROGRESS_MILLISECONDS) return;
      last = Date.now();
      connection.sendProgress(PROGRESS, token, done).catch(() => {});
    };
  }

  function replyFor(error: unknown, cancelled: boolean): ResponseError {
    if (cancelled) return new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
    if (error instanceof InputError) return new ResponseError(INPUT_ERROR, error.message);
    connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
    return new ResponseError(ErrorCodes.InternalError, `Unexpected failure: ${messageOf(error)}`);
  }

  function handle<Name extends keyof EngineRequests>(
    name: Name,
    answer: (envelope: Envelope<EngineRequests[Name]["params"]>, work: Work, cancel: () => void) => Promise<unknown>,
  ): void {
    connection.onRequest(
      engineMethod(name),
      async (envelope: Envelope<EngineRequests[Name]["params"]>, token: CancellationToken) => {
        const request = new AbortController();
        const cancel = (): void => request.abort();
        const listening = token.onCancellationRequested(cancel);
        try {
          if (token.isCancellationRequested) cancel();
          request.signal.throwIfAborted();
          return await answer(envelope, { signal: request.signal, onProgress: progressTo(envelope.progress) }, cancel);
        } catch (error) {
          return replyFor(error, request.signal.aborted);
        } finally {
          listening.dispose();
        }
      },
    );
  }

  async function whileOpen<Result>({ life }: Slot, cancel: () => void, run: () => Promise<Result>): Promise<Result> {
    life.signal.addEventListener("abort", cancel);
    try {
      return await run();
    } finally {
      life.signal.removeEventListener("abort", cancel);
    }
  }

  async function close(frame: number): Promise<null> {
    const slot = slots.get(frame);
    slots.delete(frame);
    slot?.life.abort();
    const open = await slot?.opened.catch(() => undefined);
    await open?.frame.close();
    return null;
  }

  function handleFrameRequest<Name extends keyof FrameRequests>(name: Name): void {
    handle(name, async ({ frame, params }, work, cancel) => {
      const slot = slots.get(frame);
      if (slot === undefined) throw new InputError("The frame is no longer open.");
      return whileOpen(slot, cancel, async () => HANDLERS[name](await slot.opened, params, work));
    });
  }

  handle("open", ({ frame, params }, work, cancel) => {
    const closed = close(frame).catch(() => null);
    settings.forget();
    // DuckDB loads with the first frame, so a server that only reads source code never pays for it.
    const opened = closed.then(async () => (await import("./open-frame")).OpenFrame.open(params, settings, work));
    const slot = { opened, life: new AbortController() };
    setMaxListeners(0, slot.life.signal);
    slots.set(frame, slot);
    return whileOpen(slot, cancel, async () => (await opened).info());
  });
  handle("close", ({ frame }) => close(frame));
  for (const name of Object.keys(HANDLERS)) handleFrameRequest(name as keyof FrameRequests);

  return {
    async stop() {
      await Promise.allSettled([...slots.keys()].map(close));
    },
  };
}
