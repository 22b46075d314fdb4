import type { RuleDoc } from "../../engine/forecast/rule";
import * as rules from "../../engine/forecast/rules";
import { page } from "./markdown";

const EFFECTS = [
  ["values", "Some values change."],
  ["type", "The values are kept, but their type changes."],
  ["fails", "The call raises an error."],
  ["cost", "The call is slow or uses a lot of memory."],
];

function section({ code, title, effect, about, avoid, example }: RuleDoc): string[] {
  return [
    `## ${code}`,
    `**${title}** (${effect}). ${about}`,
    ...(example
      ? [`Example: \`${example.before}\` ${example.after === "raises" ? "raises an error" : `→ \`${example.after}\``}`]
      : []),
    `Fix: ${avoid}`,
  ];
}

export function findingsPage(): string {
  const docs = Object.values(rules).map((rule) => rule.doc);
  const codesWith = (effect: string): string =>
    docs.flatMap((doc) => (doc.effect === effect ? `[${doc.code}](#${doc.code})` : [])).join(", ");
  return page(
    "# Findings",
    "Look up a warning here by its code to see why it happens and how to fix it. The code is in the Warnings tab, " +
      "and at the end of each finding on the command line:",
    "```sh\nframelens inspect examples/orders.parquet\n```",
    "A finding is **certain** if the data shows it. It is **possible** if the data has not been read, or does not " +
      "decide it. If a call will raise an error, its other findings are only possible. " +
      "[Forecasts](forecasts.md) explains how findings are made and tested.",
    "The codes are grouped by their usual effect. A few have a different effect with some settings, as their sections explain.",
    ...EFFECTS.map(([effect = "", meaning = ""]) => `**\`${effect}\`**: ${meaning}\n${codesWith(effect)}`),
    ...docs.flatMap(section),
  );
}
