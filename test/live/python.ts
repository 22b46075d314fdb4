import { delimiter, join } from "node:path";
import { openVariable } from "../../engine/live/open";
import { ProbeWorker } from "../../engine/live/probe/worker";
import { pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";

export const SCRIPTS = join(process.cwd(), "test", "live", "scripts");

/** What lets a test's script import the referee's `session` and the scripts here. */
export const SCRIPT_VARIABLES = {
  ...SPARK_VARIABLES,
  PYTHONPATH: [join(process.cwd(), "test", "referee", "python"), SCRIPTS].join(delimiter),
  PYTHONDONTWRITEBYTECODE: "1",
};

/** One of the scripts here, run to its variable `ready`, with any expression in it to be opened as a frame. */
export async function startScript(environment: string, script: string, variables = {}) {
  Object.assign(process.env, SCRIPT_VARIABLES, variables);
  const order = { path: join(SCRIPTS, script), name: "ready" };
  const worker = new ProbeWorker({ interpreter: pythonProgram(environment) }, order);
  await worker.open("start", {});
  const requests = [];
  const call = async (message) => {
    const reply = await worker.call(message);
    requests.push({ ...JSON.parse(message), replyLength: reply.length });
    return reply;
  };
  const channel = { python: worker, shared: false, lease: 600, call, close: async () => {} };
  const open = (expression: string) => openVariable(channel, expression);
  const ready = await open("ready");
  return {
    open,
    channel,
    /** Every message that was sent. */
    requests,
    /** Runs statements among the script's variables, and gives what they leave in `answer`. */
    async run(code: string) {
      const wrapped = `import __main__, json, pandas
vars(__main__)["answer"] = None
exec(${JSON.stringify(code)}, vars(__main__))
result = pandas.DataFrame({"text": [json.dumps(__main__.answer, default=str)]}, dtype=object)`;
      const frame = await ready.derive(wrapped);
      const { rows } = await frame.window({ view: { filters: [], sort: [] }, offset: 0, limit: 1, columns: [0] });
      await frame.close();
      return JSON.parse(rows[0][0]);
    },
    stop: () => worker.close(),
  };
}
