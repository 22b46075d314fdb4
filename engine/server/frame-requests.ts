import { setMaxListeners } from "node:events";
import { InputError } from "../errors";
import { engineMethod, type FrameRequests, type FrameSource } from "../protocol";
import type { TaskContext } from "../task-context";
import type { OpenFrame } from "./open-frame";
import { onWork } from "./requests";
import type { ServerContext, Service } from "./server";

type Handlers = {
  [Name in keyof FrameRequests]: (
    open: OpenFrame,
    params: FrameRequests[Name]["params"],
    work: TaskContext,
  ) => Promise<FrameRequests[Name]["result"]> | FrameRequests[Name]["result"];
};

const HANDLERS: Handlers = {
  window: ({ frame }, request, work) => frame.window(request, work),
  rowCount: ({ frame }, { filters }, work) => frame.rowCount(filters, work),
  reading: (open) => ({ notices: open.frame.notices(), dialect: open.info().dialect }),
  sketches: ({ frame }, { columns }, work) => frame.sketches(columns, work),
  summary: ({ frame }, { column, filters, exact }, work) => frame.summary(column, filters, work, exact),
  partitions: ({ frame }, _params, work) => frame.partitions(work),
  profile: (open, { choices }) => open.profile(choices),
  forecast: (open, params, work) => open.forecast(params, work),
  changes: (open, params) => open.changes(params),
  preview: (open, params) => open.preview(params),
  steps: (open, params, work) => open.takeSteps(params, work),
  recipe: (open, params) => open.recipe(params),
  export: (open, params, work) => open.export(params, work),
  whatIf: (open, params, work) => open.whatIf(params, work),
  clipboardText: (open, params, work) => open.clipboardText(params, work),
};

interface Slot {
  opened: Promise<OpenFrame>;
  /** Aborted as the frame closes, which ends every request about it. */
  life: AbortController;
}

export function serveFrames({ connection, settings, sources }: ServerContext): Service {
  const slots = new Map<number | undefined, Slot>();

  async function whileOpen<Result>({ life }: Slot, cancel: () => void, run: () => Promise<Result>): Promise<Result> {
    life.signal.addEventListener("abort", cancel);
    try {
      return await run();
    } finally {
      life.signal.removeEventListener("abort", cancel);
    }
  }

  async function close(frame: number | undefined): Promise<null> {
    const slot = slots.get(frame);
    slots.delete(frame);
    slot?.life.abort();
    const open = await slot?.opened.catch(() => undefined);
    await open?.close();
    return null;
  }

  function handleFrameRequest<Name extends keyof FrameRequests>(name: Name): void {
    onWork(connection, engineMethod(name), (params: FrameRequests[Name]["params"], work, { envelope, cancel }) => {
      const slot = slots.get(envelope.frame);
      if (slot === undefined) throw new InputError("The frame is no longer open.");
      return whileOpen(slot, cancel, async () => HANDLERS[name](await slot.opened, params, work));
    });
  }

  onWork(connection, engineMethod("open"), (source: FrameSource, work, { envelope: { frame }, cancel }) => {
    const closed = close(frame).catch(() => null);
    settings.forget();
    const opened = closed.then(async () => {
      const { OpenFrame } = await import("./open-frame");
      return new OpenFrame(await sources.open(source, work), settings);
    });
    const slot = { opened, life: new AbortController() };
    setMaxListeners(0, slot.life.signal);
    slots.set(frame, slot);
    return whileOpen(slot, cancel, async () => (await opened).info());
  });
  onWork(connection, engineMethod("close"), (_params, _work, { envelope }) => close(envelope.frame));
  for (const name of Object.keys(HANDLERS)) handleFrameRequest(name as keyof FrameRequests);

  return {
    async stop() {
      await Promise.allSettled([...slots.keys()].map(close));
    },
  };
}
