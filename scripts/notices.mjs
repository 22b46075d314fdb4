import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Shipped beside the bundles, as they are. */
export const NATIVE_PACKAGES = ["@duckdb/node-bindings", "detect-libc"];

const RULE = "-".repeat(80);

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying|third-?party-?notices)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  if (!license && texts.length === 0) throw new Error(`${name} names no licence, so it cannot be bundled.`);
  return [RULE, `${name} ${version}${license ? ` (${license})` : ""}`, RULE, ...texts].join("\n");
}

/** The licences of every package that has code in the bundles, by esbuild's accounts of them. */
export function thirdPartyNotices(root, metafiles) {
  const inputs = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap((output) => Object.keys(output.inputs));
  const bundled = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const folders = new Set([...bundled, ...NATIVE_PACKAGES.map((name) => `node_modules/${name}`)]);
  const notices = new Set([...folders].sort().map((folder) => noticeOf(join(root, folder))));
  return `${["Framelens includes these packages, each under its own licence.", ...notices].join("\n\n")}\n`;
}
