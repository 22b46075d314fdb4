// Preloaded into a process under measurement: prints its peak resident memory in MB as it exits.
process.on("exit", () => require("node:fs").writeSync(1, String(process.resourceUsage().maxRSS / 1024)));
