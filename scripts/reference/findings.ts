import type { RuleDoc } from "../../engine/forecast/rule";
import * as rules from "../../engine/forecast/rules";
import { page, table } from "./markdown";

const EFFECTS = [
  ["values", "Some value comes out different."],
  ["type", "The values survive, in a form that may surprise."],
  ["fails", "The call raises."],
  ["cost", "The call is slow or large."],
];

function section({ code, title, effect, about, avoid, example }: RuleDoc): string[] {
  return [
    `## ${code}`,
    `**${title}** (${effect}). ${about}`,
    ...(example ? [`Example: \`${example.before}\` → \`${example.after}\``] : []),
    `Fix: ${avoid}`,
  ];
}

export function findingsPage(): string {
  const docs = Object.values(rules).map((rule) => rule.doc);
  const codesWith = (effect: string): string =>
    docs.flatMap((doc) => (doc.effect === effect ? `[${doc.code}](#${doc.code})` : [])).join(", ");
  return page(
    "# Findings",
    "A finding is **certain** where the data shows it, and **possible** where the facts are not known or do not " +
      "decide it. When a call is forecast to raise, whatever else it would do is only possible. " +
      "[Forecasts](forecasts.md) says how they are made and checked.",
    "A rule is listed under its usual effect; a few have another in some profiles, as their text says.",
    table(
      ["effect", "meaning", "codes"],
      EFFECTS.map(([effect = "", meaning = ""]) => [`\`${effect}\``, meaning, codesWith(effect)]),
    ),
    ...docs.flatMap(section),
  );
}
