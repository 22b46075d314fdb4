import { type DebugSession, DebugStackFrame, type Disposable, debug, EventEmitter } from "vscode";
import { messageOf, type PythonHost } from "../../engine/protocol";
import { liveFault } from "../faults";

type Paused = PythonHost & { in: "debugger" };

const RESUMING = ["continue", "next", "stepIn", "stepOut", "goto", "restart"];

export const RESUMED = "The program has resumed. Pause it where the frame is in scope, and try again.";
const ENDED = "The debugged program has ended, and its frames are gone. Start it again.";

function runsPython({ type }: DebugSession): boolean {
  return /python|debugpy/i.test(type);
}

/** The Python programs that are being debugged. */
export class Debuggers implements Disposable {
  private readonly moved = new EventEmitter<{ session: string; message: string }>();
  /** A program has resumed or ended, so all frames read from it are invalid. */
  readonly onDidMove = this.moved.event;
  private readonly sessions = new Map<string, DebugSession>();
  /** The stack frames that were handed out since each program last paused. Their numbers are used again after it. */
  private readonly frames = new Map<string, Set<number>>();
  private readonly subscriptions: Disposable[];

  constructor() {
    const move = ({ id }: DebugSession, message: string): void => {
      if (this.frames.delete(id) || message === ENDED) this.moved.fire({ session: id, message });
    };
    this.subscriptions = [
      this.moved,
      debug.registerDebugAdapterTrackerFactory("*", {
        createDebugAdapterTracker: (session) => ({
          onWillReceiveMessage: ({ command }) => RESUMING.includes(command) && move(session, RESUMED),
          onDidSendMessage: ({ event }) => event === "continued" && move(session, RESUMED),
        }),
      }),
      debug.onDidTerminateDebugSession((session) => {
        if (this.sessions.delete(session.id)) move(session, ENDED);
      }),
    ];
  }

  /** The stack frame that is selected in a paused Python program. */
  paused(): Paused | undefined {
    const item = debug.activeStackItem;
    if (!(item instanceof DebugStackFrame) || !runsPython(item.session)) return undefined;
    const { session, frameId } = item;
    this.sessions.set(session.id, session);
    this.frames.set(session.id, (this.frames.get(session.id) ?? new Set<number>()).add(frameId));
    return { in: "debugger", session: session.id, frame: frameId };
  }

  async evaluate({ session: id, frame }: Paused, expression: string): Promise<string> {
    const session = this.sessions.get(id);
    if (session === undefined) throw liveFault("debugger", ENDED);
    if (!this.frames.get(id)?.has(frame)) throw liveFault("debugger", RESUMED);
    try {
      // Without rawString the result is quoted, and silently truncated.
      const request = { expression, frameId: frame, context: "watch", format: { rawString: true } };
      return (await session.customRequest("evaluate", request)).result;
    } catch (error) {
      const moved = !this.frames.has(id) || /Unable to find thread/i.test(messageOf(error));
      throw liveFault("debugger", moved ? RESUMED : `The debugger could not read the frame: ${messageOf(error)}`);
    }
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
