import {
  type CancellationToken,
  type Connection,
  ErrorCodes,
  LSPErrorCodes,
  ProgressType,
  ResponseError,
} from "vscode-languageserver/node";
import { InputError, messageOf } from "../errors";
import { type Envelope, type Fault, INPUT_ERROR } from "../protocol";
import type { TaskContext } from "../task-context";

const PROGRESS = new ProgressType<number>();
const PROGRESS_MILLISECONDS = 100;

/** A request under way. */
export interface RunningRequest<Params> {
  envelope: Envelope<Params>;
  /** Ends it as if the client had cancelled it. */
  cancel(): void;
}

function progressTo(connection: Connection, token: string | undefined): TaskContext["onProgress"] {
  if (token === undefined) return undefined;
  let last = 0;
  return (done) => {
    if (Date.now() - last < PROGRESS_MILLISECONDS) return;
    last = Date.now();
    connection.sendProgress(PROGRESS, token, done).catch(() => {});
  };
}

function replyFor(connection: Connection, error: unknown): ResponseError<Fault> {
  if (error instanceof InputError) {
    const { fault, details } = error as Fault;
    return new ResponseError(INPUT_ERROR, error.message, { fault, details });
  }
  connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
  return new ResponseError(ErrorCodes.InternalError, `Unexpected failure: ${messageOf(error)}`);
}

/** Answers a request that can be cancelled, reports progress, and fails with a sentence for the user. */
export function onWork<Params>(
  connection: Connection,
  method: string,
  answer: (params: Params, work: TaskContext, job: RunningRequest<Params>) => unknown,
): void {
  connection.onRequest(method, async (envelope: Envelope<Params>, token: CancellationToken) => {
    const request = new AbortController();
    const cancel = (): void => request.abort();
    const listening = token.onCancellationRequested(cancel);
    try {
      if (token.isCancellationRequested) cancel();
      request.signal.throwIfAborted();
      const work = { signal: request.signal, onProgress: progressTo(connection, envelope.progress) };
      return await answer(envelope.params, work, { envelope, cancel });
    } catch (error) {
      if (request.signal.aborted)
        return new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
      return replyFor(connection, error);
    } finally {
      listening.dispose();
    }
  });
}
