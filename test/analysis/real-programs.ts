import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { namedFrames } from "../../engine/analysis/frames";
import { positionAt } from "../../engine/analysis/lines";
import { readEnvironment } from "../../engine/environment/environment";
import { withWorkspace } from "../../engine/server/language/workspace/workspace";
import { pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";

const formatColumns = (columns) => columns.map(({ name, type }) => `${name} ${type ?? "?"}`).join(", ");

/** Whether nothing that the analysis says is untrue. */
function agrees(said, real) {
  const fits = (a, b) => a.name === b?.name && (a.type === null || a.type === b.type);
  if (said.kind !== real.kind) return false;
  if (!said.complete) return said.columns.every((column) => real.columns.some((other) => fits(column, other)));
  return said.columns.length === real.columns.length && said.columns.every((each, at) => fits(each, real.columns[at]));
}

/** Runs programs for real, one after another in one process, and sorts their frames by what the analysis made of them. */
export async function compareWithRun(environment: string, ...programs: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "framelens-programs-"));
  try {
    const python = pythonProgram(environment);
    const text = programs.map((name) => readFileSync(join(__dirname, "programs", name), "utf8")).join("\n");
    const source = { path: join(folder, "program.py"), text };
    writeFileSync(source.path, text);
    const options = {
      cwd: folder,
      stdio: "pipe",
      env: { ...process.env, ...SPARK_VARIABLES, PYSPARK_PYTHON: python },
    } as const;
    execFileSync(python, [join(__dirname, "programs", "write_data.py")], options);
    execFileSync(python, [join(__dirname, "record_frames.py"), source.path, "frames.json"], options);
    const layers = [
      ...readEnvironment({ python, variables: {} }),
      { origin: "choice" as const, settings: { driverZone: "UTC" } },
    ];
    const analysis = await withWorkspace((workspace) =>
      workspace.settled(source, { layers, root: folder, ignoredCodes: [] }),
    );
    const frames = new Map(
      namedFrames(analysis).map((frame) => [positionAt(source, frame.statement.start).line + 1, frame]),
    );
    const result = { exact: [] as string[], partial: [] as string[], wrong: [] as string[] };
    for (const real of JSON.parse(readFileSync(join(folder, "frames.json"), "utf8"))) {
      const said = frames.get(real.line);
      const exact =
        said?.complete && said.kind === real.kind && formatColumns(said.columns) === formatColumns(real.columns);
      const verdict = exact ? "exact" : !said || agrees(said, real) ? "partial" : "wrong";
      result[verdict].push(
        `${text.split("\n")[real.line - 1]}\n  said ${said && formatColumns(said.columns)}\n  real ${formatColumns(real.columns)}`,
      );
    }
    const errors = analysis.diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message);
    const share = result.exact.length / (result.exact.length + result.partial.length + result.wrong.length);
    console.log(
      `${environment}, ${programs.join(" and ")}: ${result.exact.length} exact, ${result.partial.length} partly unknown, ${result.wrong.length} wrong`,
    );
    if (process.env.FRAMELENS_SHOW_PARTIAL) console.log(result.partial.join("\n"));
    return { ...result, errors, share, faults: analysis.faults };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
