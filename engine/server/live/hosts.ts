import { CancellationTokenSource, type Connection } from "vscode-languageserver/node";
import { LiveError } from "../../live/probe/errors";
import { evaluationChannel } from "../../live/probe/evaluation-channel";
import type { Channel } from "../../live/probe/probe";
import { EVALUATE, type Evaluated, type Evaluation, type PythonHost } from "../../protocol";

/**
 * How many seconds work continues without being polled. A kernel cannot be polled during a long cell, so its limit is
 * long. A program that has resumed can never be polled or cancelled again, so its limit is short.
 */
const LEASES: Record<PythonHost["in"], number> = { kernel: 6 * 3600, debugger: 20 };

/** A channel to a kernel or a paused program, through the editor. */
export function channelTo(connection: Connection, place: PythonHost): Channel {
  const host: PythonHost =
    place.in === "kernel"
      ? { in: "kernel", notebook: place.notebook }
      : { in: "debugger", session: place.session, frame: place.frame };
  const python = host.in === "kernel" ? host.notebook : host.session;
  return evaluationChannel(python, LEASES[host.in], async (expression, { signal, patient }) => {
    const cancelling = new CancellationTokenSource();
    const cancel = (): void => cancelling.cancel();
    signal?.addEventListener("abort", cancel);
    try {
      const evaluation: Evaluation = { host, expression, patient };
      const reply = await connection.sendRequest<Evaluated>(EVALUATE, evaluation, cancelling.token);
      if ("text" in reply) return reply.text;
      throw new LiveError(reply.message, reply.fault);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  });
}
