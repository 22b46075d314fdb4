import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { commandLine } from "../cli/run";
import { workspace } from "../frames/helpers";

/** A folder for one test file, and a way to start the language server in it. */
export function languageServer() {
  const cli = commandLine();
  const files = workspace();
  const uriOf = (name: string) => pathToFileURL(files.place(name)).href;

  /** `framelens lsp --stdio`, spoken to as an editor would. */
  async function startServer(flags: string[] = [], settings = {}, capabilities = {}) {
    const child = spawn(process.execPath, [cli.script, "lsp", "--stdio", ...flags], { env: cli.env });
    const exited = once(child, "exit");
    onTestFinished(async () => {
      child.stdin.end();
      await exited;
    });
    const connection = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    const published = new Map();
    connection.onNotification(
      "textDocument/publishDiagnostics",
      ({ uri, diagnostics }) => void published.set(uri, diagnostics),
    );
    connection.listen();
    await connection.sendRequest("initialize", {
      capabilities,
      rootUri: pathToFileURL(files.folder).href,
      initializationOptions: settings,
    });
    const documents = new Map<string, TextDocument>();
    const put = (name: string, text: string) => {
      const [uri, old] = [uriOf(name), documents.get(name)];
      const version = (old?.version ?? 0) + 1;
      documents.set(name, TextDocument.create(uri, "python", version, text));
      if (old)
        connection.sendNotification("textDocument/didChange", {
          textDocument: { uri, version },
          contentChanges: [{ text }],
        });
      else
        connection.sendNotification("textDocument/didOpen", {
          textDocument: { uri, version, text, languageId: "python" },
        });
    };
    /** Asks at the `|` in a piece of the document's text. */
    const ask = (method: string, name: string, marked = "|") => {
      const document = documents.get(name);
      const position = document.positionAt(document.getText().indexOf(marked.replace("|", "")) + marked.indexOf("|"));
      const range = { start: position, end: position };
      return connection.sendRequest<never>(`textDocument/${method}`, {
        textDocument: { uri: document.uri },
        position,
        range,
        context: { diagnostics: [] },
      });
    };
    const hover = async (name: string, marked: string) => (await ask("hover", name, marked))?.contents.value;
    const codes = (uri: string) => published.get(uri)?.map(({ code }) => code);
    return { connection, published, documents, put, ask, hover, codes, exited };
  }

  return { files, uriOf, startServer };
}
