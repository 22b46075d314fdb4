import { commands, type ExtensionContext, type QuickPickItem, StatusBarAlignment, window, workspace } from "vscode";
import {
  describeProfile,
  formatCount,
  ORIGIN_NAMES,
  PROFILE_OF_CODE,
  PROFILE_SETTINGS,
  type ProfileSetting,
  type ResolvedProfile,
} from "../../engine/protocol";
import type { Engine } from "../engine";
import { onDidChangeInterpreter } from "../interpreter";
import { section } from "../quick-pick";
import { isAmongFrames } from "./uses-frames";

const DELAY_MILLISECONDS = 250;

type Choice = QuickPickItem & { setting?: string };

function formatSetting(setting: ProfileSetting, profile: ResolvedProfile): string {
  const value = profile[setting.key];
  if (value === null) return "unknown";
  if (typeof value === "boolean") return value ? "on" : "off";
  return setting.kind === "count" ? formatCount(Math.round(Number(value) / setting.scale)) : String(value);
}

function choicesOf(profile: ResolvedProfile): Choice[] {
  const groups = [...new Set(PROFILE_SETTINGS.map(({ group }) => group))];
  const partsOf = (group: string): Choice[] =>
    PROFILE_SETTINGS.filter((each) => each.group === group).map((each) => ({
      label: `${each.label}: ${formatSetting(each, profile)}`,
      description: ORIGIN_NAMES[profile.origins[each.key]],
      setting: each.setting,
    }));
  return [
    ...profile.notes.map((note) => ({ label: "$(warning) Note", detail: note, setting: "python.path" })),
    ...groups.flatMap((group) => section(group, partsOf(group))),
  ];
}

/** Shows, beside code that uses frames, what its forecasts assume. */
export function activateProfileStatus(context: ExtensionContext, engine: Engine): void {
  const item = window.createStatusBarItem("framelens.profile", StatusBarAlignment.Right, 99);
  item.name = "Framelens Profile";
  item.command = "framelens.showProfile";
  let profile: ResolvedProfile | null = null;
  let timer: NodeJS.Timeout | undefined;

  const update = async (): Promise<void> => {
    const document = window.activeTextEditor?.document;
    const applies = document !== undefined && isAmongFrames(document);
    void commands.executeCommand("setContext", "framelens.usesFrames", applies);
    const ask = async () =>
      (await engine.start()).sendRequest<ResolvedProfile | null>(PROFILE_OF_CODE, { uri: document?.uri.toString() });
    const found = applies && !engine.crashedTooOften ? await ask().catch(() => null) : null;
    if (document !== window.activeTextEditor?.document) return;
    profile = found;
    if (profile === null) return item.hide();
    item.text = `$(${profile.notes.length > 0 ? "warning" : "table"}) Spark ${profile.spark} · pandas ${profile.pandas}`;
    item.tooltip = [`Framelens forecasts for ${describeProfile(profile)}.`, ...profile.notes].join("\n");
    item.show();
  };
  const updateSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(update, DELAY_MILLISECONDS);
  };
  const show = async (): Promise<void> => {
    const options = { title: "Versions and Settings for This Code", placeHolder: "Choose a setting to change" };
    const setting = profile ? (await window.showQuickPick(choicesOf(profile), options))?.setting : "profile";
    if (setting) await commands.executeCommand("workbench.action.openSettings", `framelens.${setting}`);
  };

  context.subscriptions.push(
    item,
    { dispose: () => clearTimeout(timer) },
    commands.registerCommand("framelens.showProfile", show),
    window.onDidChangeActiveTextEditor(updateSoon),
    workspace.onDidChangeTextDocument(({ document }) => document === window.activeTextEditor?.document && updateSoon()),
    workspace.onDidChangeNotebookDocument(updateSoon),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("framelens") && updateSoon()),
    onDidChangeInterpreter(updateSoon),
  );
  updateSoon();
}
