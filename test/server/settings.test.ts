import { expect, test } from "vitest";
import { resolveProfile } from "../../engine/forecast/profile";
import { PROFILE_SETTINGS } from "../../engine/protocol";
import { contributes } from "../../package.json";

const declared = Object.assign({}, ...contributes.configuration.map((section) => section.properties));
const defaults = resolveProfile([], "UTC");

test("every part of the profile can be set", () => {
  expect(PROFILE_SETTINGS.map(({ key }) => key).sort()).toEqual(Object.keys(defaults.origins).sort());
});

test.each(PROFILE_SETTINGS)("package.json declares $setting as the engine reads it", (setting) => {
  const declaration = declared[`framelens.${setting.setting}`];
  expect(setting.group === "Your limits" ? [defaults[setting.key]] : [null, ""]).toContain(declaration.default);
  expect(declaration.enum).toEqual(setting.kind === "choice" ? [null, ...setting.values] : undefined);
  expect(declaration.minimum).toBe(setting.kind === "count" ? setting.least : undefined);
});
