import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import {
  CancellationTokenSource,
  createMessageConnection,
  IPCMessageReader,
  IPCMessageWriter,
} from "vscode-languageserver/node";
import { engineMethod, SCRATCH_VARIABLE } from "../../engine/protocol";
import { stageExtension } from "../../scripts/package.mjs";

/** Builds the engine as it is shipped, once for the test file, and gives a way to start it as the extension does. */
export function useEngine() {
  const home = mkdtempSync(join(tmpdir(), "framelens-server-"));
  beforeAll(() => stageExtension(join(home, "extension")));
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  return async function startEngine(settings: object = {}) {
    const folder = mkdtempSync(join(home, "workspace-"));
    const scratch = `${folder}-scratch`;
    mkdirSync(scratch);
    const env = { TZ: "Europe/Berlin", [SCRATCH_VARIABLE]: scratch };
    const child = fork(join(home, "extension", "dist", "engine.js"), { env, execArgv: [] });
    const exited = once(child, "exit");
    onTestFinished(async () => {
      child.kill("SIGKILL");
      await exited;
    });
    const connection = createMessageConnection(new IPCMessageReader(child), new IPCMessageWriter(child));
    connection.listen();
    const rootUri = pathToFileURL(folder).href;
    await connection.sendRequest("initialize", { capabilities: {}, rootUri, initializationOptions: settings });
    const ask = (name, params, { frame = 1, progress = undefined, token = new CancellationTokenSource().token } = {}) =>
      connection.sendRequest(engineMethod(name), { frame, params, progress }, token);
    const open = (path: string, frame = 1) => ask("open", { kind: "file", path, options: {} }, { frame });
    return { folder, scratch, child, exited, connection, ask, open };
  };
}
