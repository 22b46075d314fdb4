import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PYTHON_SOURCES } from "../../python-process";
import { pythonString } from "../../schema/quoting";
import type { Calling, Channel } from "./probe";
import type { ProbeFailure } from "./requests";

/** Gives the value of a Python expression, which is text. */
export type Evaluate = (expression: string, calling: Calling) => Promise<string>;

const ABSENT = "absent";
/** Reached through a literal, because the user's variables may shadow `globals` or any other built-in. */
const BUILTINS = '__import__("builtins")';

const RESTARTED: ProbeFailure = {
  failure: "Python was restarted while it was being read. Create the DataFrame again",
  code: "python-ended",
};

let bundled: { name: string; install: string } | undefined;

/** The probe's name in `sys.modules`, and the expression that puts it there. */
function bundle(): { name: string; install: string } {
  if (bundled) return bundled;
  const folder = join(PYTHON_SOURCES, "framelens_probe");
  const files = readdirSync(folder).filter((file) => file.endsWith(".py"));
  const read = (path: string): string => pythonString(readFileSync(path, "utf8"));
  const texts = files.map((file) => `${pythonString(basename(file, ".py"))}: ${read(join(folder, file))}`).join(", ");
  const name = `_framelens_probe_${createHash("sha256").update(texts).digest("hex").slice(0, 12)}`;
  const loader = read(join(PYTHON_SOURCES, "framelens_probe_loader.py"));
  const run = `${BUILTINS}.exec(${loader}, names) or names["install"]("${name}", {${texts}})`;
  bundled = { name, install: `(lambda names: ${run})({"__name__": "${name}_loader"})` };
  return bundled;
}

/** Runs the probe inside the user's Python. It adds no variables to their session. */
export function evaluationChannel(python: string, lease: number, evaluate: Evaluate): Channel {
  return {
    python,
    shared: true,
    lease,
    async call(message, calling) {
      const { name, install } = bundle();
      const calls = `__import__("sys").modules.get("${name}.calls")`;
      // In base64, since a debugger rewrites some sequences in an expression, even inside a string.
      const text = `__import__("base64").b64decode("${Buffer.from(message).toString("base64")}")`;
      const call = `${calls}.call(${text}, ${BUILTINS}.globals(), ${BUILTINS}.locals()) if ${calls} else "${ABSENT}"`;
      const reply = await evaluate(call, calling);
      if (reply !== ABSENT) return reply;
      if (calling.patient) return JSON.stringify(RESTARTED);
      await evaluate(install, calling);
      return evaluate(call, calling);
    },
    close: async () => {},
  };
}
