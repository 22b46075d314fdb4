import { once } from "../../once";
import type { Conversion } from "../conversion";
import type { Facts } from "../facts/facts";
import { fileOf, modelOf } from "../formats/registry";
import { readsCorrectly } from "../read/quirks";
import { sparkInput } from "../read/read";
import type { ForecastRequest } from "../report";
import { raises } from "../rule";
import type { Fix } from "./fix";
import { recipeOf } from "./script";

/**
 * The settings that the target library needs to read the file directly, or null if it cannot.
 * Only Spark refuses some files, and only for their types, so text is not examined.
 */
function directReadSettings(request: ForecastRequest, facts: Facts): Record<string, string> | null {
  const { to, profile } = request;
  const file = fileOf(recipeOf(request).source);
  if (!file || !readsCorrectly(file, to, profile)) return null;
  const model = modelOf(file);
  if (to === "spark" && model.sparkReadsIt?.(profile) === false) return null;
  if (to === "pandas" || model.types !== "declared") return {};
  const obstacles = sparkInput(file, { facts: facts.ofSource ?? facts, profile, options: {} }).drafts.filter(
    // The read's own code has the options that a quirk needs.
    (draft) => raises(draft) && !(draft.at === null && draft.fix?.readOptions),
  );
  const settings = obstacles.map(({ fix }) => (fix && !fix.edits && !fix.direct ? fix.conf : undefined));
  return settings.includes(undefined) ? null : Object.assign({}, ...settings);
}

/** Completes fixes for one frame, and removes those that cannot work on it. */
export class FixCheck {
  private readonly directSettings: () => Record<string, string> | null;
  private readonly arrowPossible: () => boolean;
  /** The fixes needed to convert with Arrow. */
  readonly arrowFixes: () => Fix[];

  constructor(request: ForecastRequest, conversion: Conversion, facts: Facts) {
    this.directSettings = once(() => directReadSettings(request, facts));
    this.arrowFixes = once(() => conversion.arrowFixes().flatMap((fix) => this.completed(fix) ?? []));
    this.arrowPossible = once(() =>
      conversion.refusals().every(({ holds, fix }) => !holds || this.completed(fix) !== null),
    );
  }

  workable(fix: Fix | null): Fix | null {
    return fix?.needsArrow && !this.arrowPossible() ? null : this.completed(fix);
  }

  private completed(fix: Fix | null): Fix | null {
    if (!fix?.direct) return fix;
    const conf = this.directSettings();
    if (conf) return { ...fix, conf: { ...conf, ...fix.conf } };
    return fix.steps ? { steps: fix.steps } : null;
  }
}
