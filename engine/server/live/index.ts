import {
  FIND_FRAMES,
  FORGET_SCHEMAS,
  LEARN_SCHEMAS,
  type LiveSource,
  PLAN_COLLECTION,
  type PythonHost,
} from "../../protocol";
import { onWork } from "../requests";
import type { ServerContext, Service } from "../server";

/** Frames in a kernel, a paused program, a script or a cluster. */
export function serveLive(context: ServerContext): Service {
  const { connection, sources, liveSchemas } = context;
  let loaded: Promise<typeof import("./requests")> | undefined;
  const load = (): Promise<typeof import("./requests")> => {
    loaded ??= import("./requests");
    return loaded;
  };

  sources.add<LiveSource>("live", async (source, work) => (await load()).open(context, source, work));
  onWork<PythonHost>(connection, FIND_FRAMES, async (host, work) => (await load()).find(context, host, work));
  onWork<PythonHost & { in: "kernel" }>(connection, LEARN_SCHEMAS, async (host, work) =>
    (await load()).learnSchemas(context, host, work),
  );
  onWork<{ notebook: string }>(connection, FORGET_SCHEMAS, ({ notebook }) => liveSchemas.set(notebook, undefined));
  onWork<{ source: LiveSource; result: string }>(connection, PLAN_COLLECTION, async (params, work) =>
    (await load()).plan(context, params, work),
  );

  return { stop: async () => (await loaded)?.closeLiveFrames() };
}
