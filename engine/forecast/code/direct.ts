import { once } from "../conversion";
import type { Facts } from "../facts/facts";
import { sparkInput } from "../read/read";
import type { ForecastRequest } from "../report";
import { raises } from "../rule";
import type { Fix } from "./fix";
import { fileOf } from "./script";

/**
 * The settings under which the library that is to hold the frame reads the file itself, or null where it cannot.
 * Only Spark refuses some files, and only for their types, so text is not examined.
 */
function directReadSettings({ schema, to, profile }: ForecastRequest, facts: Facts): Record<string, string> | null {
  const file = fileOf(schema);
  if (!file) return null;
  if (to === "pandas" || file.origin === "csv" || file.origin === "json") return {};
  if (file.origin === "arrow" && profile.spark === "3.5") return null;
  const obstacles = sparkInput(file, { facts, profile, options: {} }).drafts.filter(raises);
  const settings = obstacles.map(({ fix }) => (fix && !fix.edits && !fix.direct ? fix.conf : undefined));
  return settings.includes(undefined) ? null : Object.assign({}, ...settings);
}

/** Completes each fix that skips the conversion, or withdraws it where that cannot work. */
export function directFixes(request: ForecastRequest, facts: Facts): (fix: Fix | null) => Fix | null {
  const settings = once(() => directReadSettings(request, facts));
  return (fix) => {
    if (!fix?.direct) return fix;
    const conf = settings();
    return conf ? { ...fix, conf: { ...conf, ...fix.conf } } : fix.steps ? { steps: fix.steps } : null;
  };
}
