import { existsSync, readdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import type { Severity } from "../analysis/core/problem";
import { InputError, messageOf } from "../errors";
import { statOf } from "../server/language/workspace/sources";
import { counted } from "../values/words";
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

/** Links to folders are not followed, and virtual environments are left out. */
function sourcesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (!entry.isDirectory())
          return SOURCE.test(entry.name) && (entry.isFile() || statOf(path)?.isFile()) ? path : [];
        return NOT_OURS.test(entry.name) || existsSync(join(path, "pyvenv.cfg")) ? [] : sourcesUnder(path);
      });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`Cannot list ${folder}: ${messageOf(error)}`);
  }
}

/** The workspace is the current folder, or a folder that was named and lies outside it. */
function targetsOf(paths: readonly string[]): Target[] {
  const targets = paths.flatMap((path): Target[] => {
    if (!statOf(path)?.isDirectory()) return [{ path, named: true, root: process.cwd() }];
    const root = relative(".", path).startsWith("..") ? resolve(path) : process.cwd();
    return sourcesUnder(path).map((each) => ({ path: each, named: false, root }));
  });
  return [...new Map(targets.map((target) => [resolve(target.path), target])).values()];
}

function printReport(diagnostics: readonly Found[], files: number, skipped: readonly string[]): void {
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
    ...skipped.map((reason) => `Skipped. ${printable(reason)}`),
    `${totals.join(", ") || "No problems found"} in ${counted(files, "file")}.`,
  ]);
}

async function check(paths: string[], options: CheckOptions): Promise<void> {
  // The work is spread over hundreds of small functions, and V8 would spend longer inlining them than that saves.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  const [{ placeAt }, { readSource }, { withWorkspace }] = await Promise.all([
    import("../analysis/lines"),
    import("../server/language/workspace/sources"),
    import("../server/language/workspace/workspace"),
  ]);
  const targets = targetsOf(paths);
  const setting = { layers: profileLayers(options), ignoredCodes: options.ignore ?? [], diagnosticsOnly: true };
  const diagnostics: Found[] = [];
  const skipped: string[] = [];
  await withProgress("Checking", !options.json, (onProgress) =>
    withWorkspace(async (workspace) => {
      for (const [index, { path, named, root }] of targets.entries()) {
        onProgress(index / targets.length);
        try {
          const source = readSource(resolve(path), path);
          for (const { site, code, severity, message } of (await workspace.settled(source, { ...setting, root }))
            .diagnostics) {
            const { cell, line, character } = placeAt(source, site.start);
            const column = [...source.text.slice(site.start - character, site.start)].length + 1;
            diagnostics.push({ path, cell, line: line + 1, column, code, severity, message });
          }
        } catch (error) {
          // One stray file in a folder must not hide what is wrong in the others.
          if (named || !(error instanceof InputError)) throw error;
          skipped.push(error.message);
        }
      }
    }),
  );
  const files = targets.length - skipped.length;
  if (options.json) printJson({ diagnostics, files, skipped });
  else printReport(diagnostics, files, skipped);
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
