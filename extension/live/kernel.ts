import {
  type CancellationToken,
  CancellationTokenSource,
  type Disposable,
  type Event,
  EventEmitter,
  extensions,
  Uri,
} from "vscode";
import { type Evaluation, messageOf } from "../../engine/protocol";
import { liveFault } from "../faults";

/** The part of the `@vscode/jupyter-extension` API that we use. */
interface Kernel {
  readonly status: string;
  readonly language: string;
  onDidChangeStatus: Event<string>;
  executeCode(code: string, token: CancellationToken): AsyncIterable<{ items: { mime: string; data: Uint8Array }[] }>;
}

interface JupyterApi {
  kernels: { getKernel(uri: Uri): Thenable<Kernel | undefined> };
}

const JUPYTER_EXTENSION = "ms-toolsai.jupyter";
const ACCESS_REFUSED = "vscode.jupyter.apiAccessRevoked";
const REPLY_TYPE = "text/x-framelens-reply";
const GONE = ["terminating", "restarting", "autorestarting", "dead"];
const BUSY_MILLISECONDS = 4000;
/** For code that was sent just as a cell began, or that waits for the user's consent. */
const SENT_MILLISECONDS = 60_000;

const NO_KERNEL = "The notebook has no running kernel. Run the cell that makes the frame.";
const BUSY = "The kernel is busy with a cell. Try again once that has finished.";
export const KERNEL_GONE =
  "The kernel has stopped or restarted, and its frames are gone. Run the cells that make them again.";

/** Cancelling code that has been sent would interrupt the kernel, and with it the user's cell. */
const NEVER = new CancellationTokenSource().token;

async function execute(kernel: Kernel, expression: string): Promise<string> {
  const code = `__import__("IPython.display").display.display({"${REPLY_TYPE}": ${expression}}, raw=True)`;
  let reply: string | undefined;
  try {
    for await (const { items } of kernel.executeCode(code, NEVER)) {
      const item = items.find(({ mime }) => mime === REPLY_TYPE);
      if (item) reply = new TextDecoder().decode(item.data);
    }
  } catch (error) {
    if ((error as Error).name === ACCESS_REFUSED) throw error;
    throw liveFault(
      "kernel",
      `The kernel could not read the frame (Python 3.9 or later is required): ${messageOf(error)}`,
    );
  }
  if (reply === undefined)
    throw liveFault("kernel", "The kernel gave no answer; it may have been interrupted. Try again.");
  return reply;
}

/** Waits for a result, but fails if the kernel stops, the request is cancelled or the time runs out. */
async function unlessStuck<T>(
  kernel: Kernel,
  token: CancellationToken,
  milliseconds: number | undefined,
  wait: (subscriptions: Disposable[]) => Promise<T>,
): Promise<T> {
  if (GONE.includes(kernel.status)) throw liveFault("kernel", KERNEL_GONE);
  const subscriptions: Disposable[] = [];
  let timer: NodeJS.Timeout | undefined;
  const stuck = new Promise<never>((_, reject) => {
    const fail = (message: string): void => reject(liveFault("kernel", message));
    if (milliseconds !== undefined) timer = setTimeout(fail, milliseconds, BUSY);
    subscriptions.push(
      kernel.onDidChangeStatus((status) => GONE.includes(status) && fail(KERNEL_GONE)),
      token.onCancellationRequested(() => fail("The request was cancelled.")),
    );
  });
  try {
    return await Promise.race([stuck, wait(subscriptions)]);
  } finally {
    clearTimeout(timer);
    for (const subscription of subscriptions) subscription.dispose();
  }
}

/** Code is sent only to an idle kernel, since what is queued behind a cell cannot be timed out or cancelled. */
async function send(kernel: Kernel, { expression, patient }: Evaluation, token: CancellationToken): Promise<string> {
  const idle = (subscriptions: Disposable[]): Promise<void> =>
    new Promise((resolve) => {
      if (kernel.status !== "busy") resolve();
      subscriptions.push(kernel.onDidChangeStatus((status) => status === "idle" && resolve()));
    });
  await unlessStuck(kernel, token, patient ? undefined : BUSY_MILLISECONDS, idle);
  return unlessStuck(kernel, token, patient ? undefined : SENT_MILLISECONDS, () => execute(kernel, expression));
}

/** The kernels of open notebooks, through the Jupyter extension. */
export class Kernels implements Disposable {
  private readonly ended = new EventEmitter<string>();
  /** Gives the notebook whose kernel has stopped or restarted. */
  readonly onDidEnd = this.ended.event;
  private readonly accessChanged = new EventEmitter<{ notebook: string; granted: boolean }>();
  readonly onDidLearnAccess = this.accessChanged.event;
  private readonly watched = new Map<string, { kernel: Kernel; watching: Disposable }>();

  async evaluate(notebook: string, evaluation: Evaluation, token: CancellationToken): Promise<string> {
    try {
      const kernel = await this.kernelOf(notebook);
      const reply = await send(kernel, evaluation, token);
      this.accessChanged.fire({ notebook, granted: true });
      return reply;
    } catch (error) {
      if ((error as Error).name !== ACCESS_REFUSED) throw error;
      this.accessChanged.fire({ notebook, granted: false });
      throw liveFault(
        "kernel",
        'Framelens is not allowed to use the kernel. Allow it with "Jupyter: Manage Access To Jupyter Kernels".',
      );
    }
  }

  forget(notebook: string): void {
    this.watched.get(notebook)?.watching.dispose();
    if (this.watched.delete(notebook)) this.ended.fire(notebook);
  }

  dispose(): void {
    for (const { watching } of this.watched.values()) watching.dispose();
    this.ended.dispose();
    this.accessChanged.dispose();
  }

  private async kernelOf(notebook: string): Promise<Kernel> {
    const jupyter = extensions.getExtension<JupyterApi>(JUPYTER_EXTENSION);
    if (jupyter === undefined)
      throw liveFault("kernel", "Install the Jupyter extension to inspect frames in a notebook.");
    const kernel = await (await jupyter.activate()).kernels.getKernel(Uri.parse(notebook));
    if (kernel === undefined) throw liveFault("kernel", NO_KERNEL);
    if (kernel.language.toLowerCase() !== "python")
      throw liveFault("kernel", `The kernel runs ${kernel.language}, but Framelens supports only Python kernels.`);
    if (this.watched.get(notebook)?.kernel !== kernel) {
      this.watched.get(notebook)?.watching.dispose();
      const watching = kernel.onDidChangeStatus((status) => GONE.includes(status) && this.forget(notebook));
      this.watched.set(notebook, { kernel, watching });
    }
    return kernel;
  }
}
