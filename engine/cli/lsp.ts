import type { Command } from "commander";
import { endSoon, STOP_SIGNALS } from "./interrupt";
import { type CommonOptions, profileLayers, withCommonOptions } from "./options";

async function lsp(options: CommonOptions): Promise<void> {
  const layers = profileLayers(options).filter(({ origin }) => origin === "choice" || options.python !== undefined);
  const [{ createConnection, StreamMessageReader, StreamMessageWriter }, { startServer }] = await Promise.all([
    import("vscode-languageserver/node"),
    import("../server/server"),
  ]);
  const connection = createConnection(new StreamMessageReader(process.stdin), new StreamMessageWriter(process.stdout));
  const server = startServer(connection, layers);
  const stop = (): void => void server.stop().then(() => process.exit());
  process.stdin.once("end", stop);
  for (const signal of STOP_SIGNALS) process.once(signal, stop).once(signal, endSoon);
}

export function addLspCommand(program: Command): void {
  const command = program
    .command("lsp")
    .description("start a language server (LSP) for hovers, diagnostics and completion in any editor")
    .option("--stdio", "use standard input and output (the default)")
    .option("--clientProcessId <id>", "exit when this editor process exits");
  withCommonOptions(command).action(lsp);
}
