import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic } from "../../../engine/analysis/core/trace";
import { withWorkspace } from "../../../engine/server/language/workspace/workspace";
import { NEWEST, OLDEST, pythonProgram, SPARK_VARIABLES } from "../../setup/python.mjs";
import { languageServer } from "../language-server";
import { PANDAS_ON_SPARK, type Program, randomProgram, SPECIAL_PROGRAMS, TYPED_PROGRAMS } from "./random-programs";

/** FRAMELENS_FIXES=SEED,COUNT runs other programs, or more. */
const [SEED, COUNT] = (process.env.FRAMELENS_FIXES ?? "0,8").split(",").map(Number);

const { files, uriOf, startServer } = languageServer();

const subjects = (diagnostics: Diagnostic[]) =>
  diagnostics.flatMap(({ code, about = [""] }) => about.map((each) => `${code} ${each}`));

test.each([
  [OLDEST, "3.5", 2],
  [NEWEST, "4.3", 3],
] as const)(
  "every quick fix of random programs gives the stored values in %s",
  { timeout: 120_000 + 10_000 * COUNT },
  async (environment, spark, pandas) => {
    const python = pythonProgram(environment);
    const options = { cwd: files.folder, env: { ...process.env, ...SPARK_VARIABLES, PYSPARK_PYTHON: python } };
    const runPython = (...args) => promisify(execFile)(python, [join(__dirname, "run_fixed.py"), ...args], options);
    await runPython("write", files.folder);
    const { connection, put, documents, codes } = await startServer(["--spark", spark, "--pandas", `${pandas}`]);
    const layers = [{ origin: "choice" as const, settings: { spark, pandas, driverZone: "UTC" } }];
    const faults: string[] = [];
    const runs: (Program & { title: string; left: Diagnostic[] })[] = [];

    await withWorkspace(async (workspace) => {
      const diagnose = async (text: string) =>
        (
          await workspace.settled(
            { path: files.place("job.py"), text },
            { layers, root: files.folder, ignoredCodes: [] },
          )
        ).diagnostics;
      const programs = [
        ...Array.from({ length: COUNT }, (_, place) => [SEED + place, randomProgram(SEED + place)] as const),
        ...[...SPECIAL_PROGRAMS, ...TYPED_PROGRAMS, ...(spark === "3.5" ? [PANDAS_ON_SPARK] : [])].map(
          (each, place) => [`special${place}`, each] as const,
        ),
      ];
      for (const [seed, program] of programs) {
        const { text } = program;
        const [name, before] = [`job${seed}.py`, await diagnose(text)];
        const [uri, fail] = [uriOf(name), (what: string, code = text) => faults.push(`seed ${seed}: ${what}\n${code}`)];
        put(name, text);
        await vi.waitFor(() => expect(codes(uri)).toEqual(before.map(({ code }) => code)), {
          timeout: 60_000,
          interval: 20,
        });
        const document = documents.get(name);
        const range = { start: document.positionAt(0), end: document.positionAt(text.length) };
        const params = { textDocument: { uri }, range, context: { diagnostics: [] } };
        const all = await connection.sendRequest<never[]>("textDocument/codeAction", params);
        const actions = all.filter(({ title }) => !title.startsWith("Ignore"));
        if (typeof seed === "string" && actions.length === 0) fail("no fix at all");
        const offered = new Set(actions.flatMap(({ diagnostics }) => diagnostics.map(({ message }) => message)));
        for (const { message, fixable } of before) if (fixable && !offered.has(message)) fail(`no fix for: ${message}`);
        for (const { title, edit, diagnostics } of actions) {
          const fixed = TextDocument.applyEdits(document, edit.changes[uri]);
          const left = await diagnose(fixed);
          const aimed = subjects(before.filter(({ message }) => diagnostics.some((each) => each.message === message)));
          const stays = subjects(left).filter((each) => aimed.includes(each));
          const added = subjects(left).filter((each) => !subjects(before).includes(each.replace("an_id", "an.id")));
          if (stays.length + added.length > 0) fail(`after "${title}", stays: ${stays}; added: ${added}`, fixed);
          runs.push({ ...program, text: fixed, title: `seed ${seed}: ${title}`, left });
        }
      }
    });

    const texts = [...new Set(runs.flatMap(({ text, truth }) => [text, truth]))];
    await runPython("run", files.write("programs.json", JSON.stringify(texts)), "results.json");
    const results = JSON.parse(readFileSync(files.place("results.json"), "utf8"));
    let compared = 0;
    for (const { text, truth, addsColumns, title, left } of runs) {
      const [made, meant] = [text, truth].map((each) => results[texts.indexOf(each)]);
      expect(meant.error, truth).toBeUndefined();
      // Rows that are split wrongly have no values to compare.
      if (left.some(({ code }) => code === "quotes-garbled")) continue;
      const warned = left.some(
        ({ severity, code, message }) =>
          severity === "error" || code === "unsupported-type" || /raises|refuses|cannot infer one type/.test(message),
      );
      if (made.error && !warned) faults.push(`${title} raises ${made.error}\n${text}`);
      // A column that no diagnostic is left for must be right, so a finding that a fix only hides is a fault.
      const named = left.flatMap(({ about = [] }) => about);
      for (const [column, values] of Object.entries(made.columns ?? {})) {
        const names = [column, column.replace("an_id", "an.id"), ...(/^an.id|^top$/.test(column) ? ["id"] : [])];
        if (named.some((each) => names.some((name) => each === name || each.startsWith(`${name}.`)))) continue;
        const wanted = meant.columns[names[1]];
        if (wanted === undefined && addsColumns) continue;
        compared++;
        if (JSON.stringify(values) !== JSON.stringify(wanted))
          faults.push(`${title}: ${column} is ${JSON.stringify(values)}, not ${JSON.stringify(wanted)}\n${text}`);
      }
    }
    console.log(`${environment}: ${COUNT} random programs, ${runs.length} quick fixes, ${compared} columns compared`);
    expect(faults.join("\n\n")).toBe("");
    expect(compared).toBeGreaterThan(runs.length);
    expect(runs.length).toBeGreaterThan(COUNT);
  },
);
