import { type Dirent, existsSync, readdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import type { Severity } from "../analysis/core/problem";
import { machineZone } from "../environment/machine-zone";
import { InputError, messageOf } from "../errors";
import { statOf } from "../server/language/workspace/sources";
import { yieldToEventLoop } from "../tasks";
import { counted } from "../values/words";
import { interruptible } from "./interrupt";
import { type CommonOptions, profileLayers, withCommonOptions } from "./options";
import { printable, printJson, printLines, withProgress } from "./terminal";

const FOUND_ERROR = 1;
const SOURCE = /\.(?:py|ipynb)$/i;
const NOT_OURS = /^(?:\..*|__pycache__|node_modules|site-packages)$/;

interface CheckOptions extends CommonOptions {
  ignore?: string[];
}

interface Target {
  path: string;
  /** Whether the user named it, and not a folder above it. */
  named: boolean;
  root: string;
}

interface Found {
  path: string;
  cell: number | undefined;
  line: number;
  column: number;
  code: string;
  severity: Severity;
  message: string;
}

/** Links to folders are not followed, and virtual environments are left out. Only a folder that was named must be readable. */
function sourcesUnder(folder: string, skipped: string[], named = false): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    const denied = ["EACCES", "EPERM"].includes((error as NodeJS.ErrnoException).code ?? "");
    const message = `Cannot list ${folder}: ${denied ? "permission is denied" : messageOf(error)}.`;
    if (named) throw new InputError(message);
    skipped.push(message);
    return [];
  }
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory())
        return SOURCE.test(entry.name) && (entry.isFile() || statOf(path)?.isFile()) ? path : [];
      return NOT_OURS.test(entry.name) || existsSync(join(path, "pyvenv.cfg")) ? [] : sourcesUnder(path, skipped);
    });
}

/** The workspace is the current folder, or a folder that was named and lies outside it. */
function targetsOf(paths: readonly string[], skipped: string[]): Target[] {
  const targets = paths.flatMap((path): Target[] => {
    if (!statOf(path)?.isDirectory()) return [{ path, named: true, root: process.cwd() }];
    const root = relative(".", path).startsWith("..") ? resolve(path) : process.cwd();
    return sourcesUnder(path, skipped, true).map((each) => ({ path: each, named: false, root }));
  });
  return [...new Map(targets.map((target) => [resolve(target.path), target])).values()];
}

function printReport(
  diagnostics: readonly Found[],
  files: number,
  skipped: readonly string[],
  notes: readonly string[],
): void {
  const lines = diagnostics.map(({ path, cell, line, column, severity, code, message }) =>
    printable(
      `${path}:${cell === undefined ? "" : `cell ${cell}:`}${line}:${column}: ${severity}: ${message} [${code}]`,
    ),
  );
  const totals = (["error", "warning", "info"] as const).flatMap((severity) => {
    const count = diagnostics.filter((each) => each.severity === severity).length;
    return count > 0 ? counted(count, severity === "info" ? "note" : severity) : [];
  });
  printLines([
    ...lines,
    ...notes.map((note) => `Note: ${printable(note)}`),
    ...skipped.map((reason) => `Skipped. ${printable(reason)}`),
    `${totals.join(", ") || "No problems found"} in ${counted(files, "file")}.`,
  ]);
}

async function check(paths: string[], options: CheckOptions): Promise<void> {
  // The work is spread over hundreds of small functions, and V8 would spend longer inlining them than that saves.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  const [{ placeAt }, { readSource }, { Workspace }] = await Promise.all([
    import("../analysis/lines"),
    import("../server/language/workspace/sources"),
    import("../server/language/workspace/workspace"),
  ]);
  const skipped: string[] = [];
  const targets = targetsOf(paths, skipped);
  const setting = { layers: profileLayers(options), ignoredCodes: options.ignore ?? [], diagnosticsOnly: true };
  const diagnostics: Found[] = [];
  let files = 0;
  const workspace = new Workspace();
  const checkAll = async (onProgress: (done: number) => void): Promise<void> => {
    for (const [index, { path, named, root }] of targets.entries()) {
      onProgress(index / targets.length);
      await yieldToEventLoop();
      try {
        const source = readSource(resolve(path), path);
        for (const { site, code, severity, message } of (await workspace.settled(source, { ...setting, root }))
          .diagnostics) {
          const { cell, line, character } = placeAt(source, site.start);
          const column = [...source.text.slice(site.start - character, site.start)].length + 1;
          diagnostics.push({ path, cell, line: line + 1, column, code, severity, message });
        }
        files++;
      } catch (error) {
        // One stray file in a folder must not hide what is wrong in the others.
        if (named) throw error;
        skipped.push(error instanceof InputError ? error.message : `Cannot check ${path}: ${messageOf(error)}`);
      }
    }
  };
  await interruptible(
    () => withProgress("Checking", !options.json, checkAll),
    () => workspace.data.stop(),
  );
  const zone = machineZone();
  const notes = typeof zone === "string" || options.driverTz ? [] : [zone.note];
  if (options.json) printJson({ diagnostics, files, skipped, notes });
  else printReport(diagnostics, files, skipped, notes);
  if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = FOUND_ERROR;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("find code that will fail, change data or use too much memory, without running it")
    .argument("<PATH...>", ".py files, notebooks, or folders of them")
    .option("--ignore <CODE,…>", "diagnostic codes to ignore", (text, earlier: string[] = []) => [
      ...earlier,
      ...text.split(",").map((code) => code.trim()),
    ]);
  withCommonOptions(command).action(check);
}
