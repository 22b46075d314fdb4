import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { machineZone } from "../../environment/environment";
import { splitArguments } from "../../environment/script-arguments";
import { InputError } from "../../errors";
import { resolveProfile } from "../../forecast/profile";
import { layerFromSparkConf } from "../../forecast/spark-conf";
import type { Fault } from "../../protocol";
import { SourceChangedError } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import type { UdfRunner } from "../../udf/runner";
import {
  END_TRIAL,
  OPEN_TRIAL,
  RUN_TRIAL,
  TRIAL_PRINTED,
  type TrialInputs,
  type TrialRun,
  type TrialSource,
} from "../../udf/trial-messages";
import type { UdfAnswer } from "../../udf/types";
import { fetchToken } from "../live/token";
import { onWork } from "../requests";
import type { ServerContext, Service } from "../server";
import { interpreterOf, type ScopedSettings } from "../settings";
import { Runners } from "./runners";
import { Trial } from "./trial";

/** Runs UDFs for the editor. Python stays warm while any trial is open, and ends with the last. */
export function serveUdfs({ connection, settings, sources }: ServerContext): Service {
  const trials = new Map<number, Trial>();
  const runners = new Runners();

  function trialOf(id: number): Trial {
    const trial = trials.get(id) ?? new Trial(sources);
    trials.set(id, trial);
    return trial;
  }

  async function run(trial: Trial, request: TrialRun, work: TaskContext): Promise<UdfAnswer> {
    const scoped = await settings.forFile(request.settingsPath);
    const { file } = request.function;
    // A file that was never saved has no folder.
    const cwd = scoped.folder ?? (existsSync(file) ? dirname(file) : process.cwd());
    // Rows are counted as they go in, so a function that has been given the last may still be far from done.
    const onProgress = (done: number): void => void (done < 1 && work.onProgress?.(done));
    return runners.lend({ interpreter: interpreterOf(scoped), cwd }, (runner) =>
      runWith(runner, trial, request, scoped, { ...work, onProgress }),
    );
  }

  async function runWith(
    runner: UdfRunner,
    trial: Trial,
    request: TrialRun,
    scoped: ScopedSettings,
    work: TaskContext,
  ): Promise<UdfAnswer> {
    const { function: udf, call, conf, confirmed, target, recheck } = request;
    runner.warm();
    if (request.reopen) await trial.closeInputs();
    const [first, second] = await trial.open(request.inputs, request.renew, work);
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
      void connection.sendNotification(TRIAL_PRINTED, { trial: request.trial, text }).catch(() => {});
    const token = target?.remote === undefined ? undefined : await fetchToken(connection, target.remote);
    const answer = await (target
      ? runner.runOnSpark(asked, inputs, { ...work, onPrint }, target, token)
      : runner.run(asked, inputs, { ...work, onPrint }));
    if (answer.outcome !== "confirm") trial.keep(answer, runner);
    return answer;
  }

  async function end(id: number): Promise<null> {
    const trial = trials.get(id);
    trials.delete(id);
    await trial?.inTurn(() => trial.close());
    if (trials.size === 0) await runners.close();
    return null;
  }

  sources.add<TrialSource>("trial", ({ trial, part }, work) =>
    (trials.get(trial) ?? new Trial(sources)).lend(part, work),
  );
  onWork(connection, OPEN_TRIAL, ({ trial: id, inputs }: TrialInputs, work) => {
    const trial = trialOf(id);
    return trial.inTurn(async () => {
      // The user has just chosen these, and expects them as they are now.
      await trial.closeInputs();
      const opened = await trial.open(inputs, false, work);
      return opened.map(({ frame }) => frame.schema.columns.map(({ name }) => name));
    });
  });
  onWork(connection, RUN_TRIAL, (request: TrialRun, work) => {
    const trial = trialOf(request.trial);
    return trial.inTurn(async () => {
      try {
        return await run(trial, request, work);
      } catch (error) {
        if (!work.signal?.aborted && isAboutInput(error)) await trial.closeInputs();
        throw error;
      }
    });
  });
  onWork(connection, END_TRIAL, ({ trial }: { trial: number }) => end(trial));

  return {
    async stop() {
      await Promise.allSettled([runners.close(), ...[...trials.values()].map((trial) => trial.close())]);
    },
  };
}

/** A live frame that is gone says so with a fault, and a folder that has changed by its own class of error. */
function isAboutInput(error: unknown): boolean {
  return error instanceof SourceChangedError || ![undefined, "needs-spark"].includes((error as Fault).fault);
}
