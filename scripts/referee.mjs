import { runTypeScript } from "./run-typescript.mjs";

const args = process.argv.slice(2);
const round = args.includes("--memory") ? "memory-round" : "long-round";
await runTypeScript(
  `test/referee/${round}.ts`,
  args.filter((arg) => arg !== "--memory"),
);
