import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { positionAt } from "../../engine/analysis/lines";
import { parse } from "../../engine/analysis/syntax/parse";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const COMPARED = new Set(
  "call attribute subscript binary unary compare conditional dict assign update for while if try with function class from match broken missing".split(
    " ",
  ),
);

function listNodes(node, found: string[]) {
  if (typeof node !== "object" || node === null || node.type === "formatted") return found;
  const at = (offset: number) => positionAt(node.source, offset);
  const start = () => `${at(node.start).line + 1}:${at(node.start).character}`;
  if (node.type === "constant") {
    if (node.value.kind === "str" && !/^(r?f|fr)/i.test(node.source.text.slice(node.start, node.start + 2))) {
      found.push(`text ${start()} ${node.value.value}`);
    }
    return found;
  }
  if (COMPARED.has(node.type)) found.push(`${node.type} ${start()} ${at(node.end).line + 1}`);
  const skipped = "captures" in node ? "values" : "source";
  for (const [key, child] of Object.entries(node)) if (key !== skipped) listNodes(child, found);
  return found;
}

test("the parser finds the nodes that CPython finds, in PySpark's, pandas' and Python's own source", () => {
  const step = process.env.FRAMELENS_LONG ? "1" : "4";
  const output = execFileSync(pythonProgram(NEWEST), [join(__dirname, "list_nodes.py"), step], { maxBuffer: 2 ** 30 });
  const files = JSON.parse(output.toString());
  expect(files.length).toBeGreaterThan(100);
  const differences = files.flatMap(({ path, nodes }) => {
    const mine = listNodes(parse({ path, text: readFileSync(path, "utf8") }).body, []);
    const [ours, theirs] = [new Set(mine), new Set(nodes)];
    // A plain string that is joined to an f-string with nothing in its braces is a constant to us alone.
    const extra = mine.filter((node) => !theirs.has(node) && !node.startsWith("text"));
    return [
      ...extra.map((node) => `${path}: extra ${node}`),
      ...nodes.filter((node) => !ours.has(node)).map((node) => `${path}: no ${node}`),
    ];
  });
  console.log(`${files.length} files, ${files.reduce((sum, { nodes }) => sum + nodes.length, 0)} nodes`);
  expect(differences.slice(0, 20)).toEqual([]);
});
