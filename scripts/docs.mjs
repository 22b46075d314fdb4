import { runTypeScript } from "./run-typescript.mjs";

await runTypeScript("scripts/reference/write.ts", []);
