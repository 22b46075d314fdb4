import { useState } from "preact/hooks";
import {
  messageOf,
  ORIGIN_NAMES,
  PROFILE_SETTINGS,
  type Profile,
  type ProfileSetting,
  type ResolvedProfile,
} from "../../engine/protocol";
import { formatCount, parseCount } from "../format";
import type { FrameState } from "../model/frame-state";
import { Remark } from "../parts/messages";
import { Button, Dropdown, TextField } from "../toolkit";
import { Drawer, Field } from "./drawer";

const GROUPS = [...new Set(PROFILE_SETTINGS.map((setting) => setting.group))];

interface ControlProps {
  setting: ProfileSetting;
  profile: ResolvedProfile;
  /** Undefined resets the value. */
  choose(value: unknown): unknown;
}

function Control({ setting, profile, choose }: ControlProps) {
  const value = profile[setting.key];
  const label = setting.kind === "zone" ? `${setting.label} time zone` : setting.label;
  if (setting.kind === "choice") {
    const format = (each: unknown): string => (typeof each !== "boolean" ? String(each) : each ? "on" : "off");
    const options = setting.values.map((each) => [each, format(each)] as const);
    return <Dropdown<unknown> label={label} options={options} value={value} onChange={choose} />;
  }
  if (setting.kind !== "count") {
    return <TextField label={label} value={String(value)} onCommit={(text) => choose(text.trim() || undefined)} />;
  }
  const commit = (text: string): unknown => {
    const count = parseCount(text);
    // Text that is not a number goes to the engine as it is, which says what is wrong with it.
    return choose(count === undefined ? text.trim() || undefined : count * setting.scale);
  };
  const shown = value === null ? "" : formatCount(Math.round(Number(value) / setting.scale));
  return <TextField label={label} value={shown} placeholder="unknown" onCommit={commit} />;
}

export function ProfileEditor({ frame }: { frame: FrameState }) {
  const { inspector } = frame;
  const [error, setError] = useState<string>();
  const profile = frame.profile.value.value;
  const choices = inspector.choices.value;

  const choose = async ({ key, label }: ProfileSetting, value: unknown): Promise<void> => {
    try {
      await inspector.ask("profile", { choices: { [key]: value } });
      const entries = Object.entries({ ...inspector.choices.value, [key]: value });
      inspector.choices.value = Object.fromEntries(
        entries.filter(([, each]) => each !== undefined),
      ) as Partial<Profile>;
      setError(undefined);
    } catch (refusal) {
      setError(`${label}: ${messageOf(refusal)}`);
    }
  };
  const save = async (): Promise<void> => {
    await inspector.ask("saveProfile", { choices });
    inspector.choices.value = {};
  };

  const actions = (
    <>
      <Button
        look="secondary"
        title="Use these values in every view, and for hovers and diagnostics"
        disabled={Object.keys(choices).length === 0}
        onClick={() => inspector.attempt(save, "Saved to the settings")}
      >
        Save to Settings
      </Button>
      <Button icon="gear" title="Open the settings" onClick={() => inspector.ask("show", { what: "settings" })} />
    </>
  );
  const failure = error ?? frame.profile.error.value;
  const installed = Object.entries(profile?.packages ?? {}).map((each) => each.join(" "));
  return (
    <Drawer
      inspector={inspector}
      title="Profile"
      hint="Changes apply to this view until you save them."
      actions={actions}
    >
      {failure !== undefined && <Remark tone="error" text={failure} />}
      {profile?.notes.map((note) => (
        <Remark key={note} tone="warning" text={note} />
      ))}
      <div class="field-groups">
        {profile &&
          GROUPS.map((group) => (
            <fieldset key={group}>
              <legend>{group}</legend>
              {PROFILE_SETTINGS.filter((setting) => setting.group === group).map((setting) => {
                const chosen = choices[setting.key] !== undefined;
                const origin = chosen ? "this view" : ORIGIN_NAMES[profile.origins[setting.key]];
                const reset = chosen ? () => choose(setting, undefined) : undefined;
                return (
                  <Field key={setting.key} label={setting.label} origin={origin} onReset={reset}>
                    <Control setting={setting} profile={profile} choose={(value) => choose(setting, value)} />
                  </Field>
                );
              })}
            </fieldset>
          ))}
      </div>
      {installed.length > 0 && <p class="dim">Installed: {installed.join(", ")}</p>}
    </Drawer>
  );
}
