import { resolve } from "node:path";
import type { Command } from "commander";
import { interruptible } from "./interrupt";
import { type CommonOptions, profileLayers, withCommonOptions } from "./options";
import { formatTable, printable, printJson, printLines } from "./terminal";

async function schema(file: string, options: CommonOptions): Promise<void> {
  const [{ namedFrames }, { placeAt }, { readSource }, { Workspace }] = await Promise.all([
    import("../analysis/frames"),
    import("../analysis/lines"),
    import("../server/language/workspace/sources"),
    import("../server/language/workspace/workspace"),
  ]);
  const source = readSource(resolve(file), file);
  const setting = { layers: profileLayers(options), root: process.cwd(), ignoredCodes: [] };
  const workspace = new Workspace();
  const analysis = await interruptible(
    () => workspace.settled(source, setting),
    () => workspace.data.stop(),
  );
  const frames = namedFrames(analysis).map(({ statement, name, kind, complete, columns }) => {
    const { line, cell } = placeAt(source, statement.start);
    return { cell, line: line + 1, name, kind, complete, columns };
  });
  if (options.json) return printJson({ frames });
  const blocks = frames.flatMap(({ cell, line, name, kind, complete, columns }) => [
    `${printable(name)}  (${kind}, ${cell === undefined ? "" : `cell ${cell}, `}line ${line})`,
    ...formatTable(columns.map((column) => [`  ${column.name}`, column.type ?? "?"])),
    ...(complete ? [] : [columns.length > 0 ? "  … possibly more columns" : "  columns unknown"]),
    "",
  ]);
  printLines(frames.length > 0 ? blocks.slice(0, -1) : ["No DataFrame variables found."]);
}

export function addSchemaCommand(program: Command): void {
  const command = program
    .command("schema")
    .description("list the frames of a script or notebook with their columns, without running it");
  withCommonOptions(command.argument("<FILE>", "a .py file or a notebook")).action(schema);
}
