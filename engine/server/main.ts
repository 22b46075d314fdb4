import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { createConnection, IPCMessageReader, IPCMessageWriter } from "vscode-languageserver/node";
import { SCRATCH_VARIABLE } from "../protocol";
import { keepScratchIn } from "../storage/scratch";
import { startServer } from "./server";

const STOP_MILLISECONDS = 1500;

const scratch = process.env[SCRATCH_VARIABLE];
if (scratch) keepScratchIn(scratch);

const server = startServer(createConnection(new IPCMessageReader(process), new IPCMessageWriter(process)));

// The editor may be killed, so the engine cannot leave the cleaning to it.
for (const event of ["disconnect", "SIGTERM", "SIGINT", "SIGHUP"]) {
  process.on(event, () => void Promise.race([server.stop(), sleep(STOP_MILLISECONDS)]).then(() => process.exit()));
}
process.on("exit", () => {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
});
// One request's stray promise must not end every open view.
process.on("unhandledRejection", (reason) => console.error(reason));
