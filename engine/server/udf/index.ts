import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { machineZone } from "../../environment/machine-zone";
import { splitArguments } from "../../environment/script-arguments";
import { InputError } from "../../errors";
import { resolveProfile } from "../../forecast/profile";
import { layerFromSparkConf } from "../../forecast/spark-conf";
import type { Fault } from "../../protocol";
import { SourceChangedError } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import type { UdfRunner } from "../../udf/runner";
import {
  CLOSE_UDF_TAB,
  OPEN_UDF_INPUTS,
  RUN_UDF,
  type RunUdfParams,
  UDF_PRINTED,
  type UdfInputsParams,
  type UdfTabSource,
} from "../../udf/tab-messages";
import type { UdfAnswer } from "../../udf/types";
import { fetchToken } from "../live/token";
import { onWork } from "../requests";
import type { ServerContext, Service } from "../server";
import { interpreterOf, type ScopedSettings } from "../settings";
import { Runners } from "./runners";
import { UdfTabState } from "./tab-state";

/** Runs UDFs for the editor. Python keeps running while any UDF tab is open, and ends with the last. */
export function serveUdfs({ connection, settings, sources }: ServerContext): Service {
  const udfTabs = new Map<number, UdfTabState>();
  const runners = new Runners();

  function stateOf(id: number): UdfTabState {
    const udfTab = udfTabs.get(id) ?? new UdfTabState(sources);
    udfTabs.set(id, udfTab);
    return udfTab;
  }

  async function run(udfTab: UdfTabState, request: RunUdfParams, work: TaskContext): Promise<UdfAnswer> {
    const scoped = await settings.forFile(request.settingsPath);
    const { file } = request.function;
    // A file that was never saved has no folder.
    const cwd = scoped.folder ?? (existsSync(file) ? dirname(file) : process.cwd());
    // Progress counts input rows, so 100% is not reported: the function may still have a lot of work to do.
    const onProgress = (done: number): void => void (done < 1 && work.onProgress?.(done));
    return runners.lend({ interpreter: interpreterOf(scoped), cwd }, (runner) =>
      runWith(runner, udfTab, request, scoped, { ...work, onProgress }),
    );
  }

  async function runWith(
    runner: UdfRunner,
    udfTab: UdfTabState,
    request: RunUdfParams,
    scoped: ScopedSettings,
    work: TaskContext,
  ): Promise<UdfAnswer> {
    const { function: udf, call, conf, confirmed, target, recheck } = request;
    runner.warm();
    if (request.reopen) await udfTab.closeInputs();
    const [first, second] = await udfTab.open(request.inputs, request.renew, work);
    if (first === undefined) throw new InputError("A UDF needs a frame to run on.");
    const layers = [
      ...scoped.layers,
      layerFromSparkConf("code", new Map(Object.entries(conf))),
      ...(first.layers ?? []),
    ];
    const asked = {
      function: udf,
      call,
      conf,
      confirmed,
      recheck,
      scriptArguments: splitArguments(request.scriptArguments),
      profile: resolveProfile(layers, machineZone()),
      withArguments: true,
    };
    const inputs = { frame: first.frame, other: second?.frame };
    const onPrint = (text: string): void =>
      void connection.sendNotification(UDF_PRINTED, { udfTab: request.udfTab, text }).catch(() => {});
    const token = target?.remote === undefined ? undefined : await fetchToken(connection, target.remote);
    const answer = await (target
      ? runner.runOnSpark(asked, inputs, { ...work, onPrint }, target, token)
      : runner.run(asked, inputs, { ...work, onPrint }));
    if (answer.outcome !== "confirm") udfTab.keep(answer, runner);
    return answer;
  }

  async function end(id: number): Promise<null> {
    const udfTab = udfTabs.get(id);
    udfTabs.delete(id);
    await udfTab?.inTurn(() => udfTab.close());
    if (udfTabs.size === 0) await runners.close();
    return null;
  }

  sources.add<UdfTabSource>("udfTab", ({ udfTab, part }, work) =>
    (udfTabs.get(udfTab) ?? new UdfTabState(sources)).lend(part, work),
  );
  onWork(connection, OPEN_UDF_INPUTS, ({ udfTab: id, inputs }: UdfInputsParams, work) => {
    const udfTab = stateOf(id);
    return udfTab.inTurn(async () => {
      // The user has just chosen these, and expects them as they are now.
      await udfTab.closeInputs();
      const opened = await udfTab.open(inputs, false, work);
      return opened.map(({ frame }) => frame.schema.columns.map(({ name }) => name));
    });
  });
  onWork(connection, RUN_UDF, (request: RunUdfParams, work) => {
    const udfTab = stateOf(request.udfTab);
    return udfTab.inTurn(async () => {
      try {
        return await run(udfTab, request, work);
      } catch (error) {
        if (!work.signal?.aborted && isAboutInput(error)) await udfTab.closeInputs();
        throw error;
      }
    });
  });
  onWork(connection, CLOSE_UDF_TAB, ({ udfTab }: { udfTab: number }) => end(udfTab));

  return {
    async stop() {
      await Promise.allSettled([runners.close(), ...[...udfTabs.values()].map((udfTab) => udfTab.close())]);
    },
  };
}

/**
 * Whether an input caused the error: a live frame that is gone sets `fault`, and a changed folder has its own error
 * class.
 */
function isAboutInput(error: unknown): boolean {
  return error instanceof SourceChangedError || ![undefined, "needs-spark"].includes((error as Fault).fault);
}
