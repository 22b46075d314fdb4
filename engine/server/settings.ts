import { sep } from "node:path";
import type { Connection, InitializeParams } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { readEnvironment } from "../environment/environment";
import { findInterpreter } from "../environment/interpreter";
import { machineZone } from "../environment/machine-zone";
import { PROFILE_SETTINGS, type ProfileSetting } from "../environment/profile-settings";
import { InputError, messageOf } from "../errors";
import { checkedZone, type Profile, type ProfileLayer, resolveProfile } from "../forecast/profile";
import { type Fault, SELECTED_PYTHON } from "../protocol";

/** The settings as they apply to one file. */
export interface ScopedSettings {
  /** The workspace folder that holds the file. */
  folder: string | undefined;
  /** The interpreter that the settings name, or else the one that is selected in the editor. */
  python: string | undefined;
  /** The environment's layers, then the settings' own. A value that cannot be used is a note there, not an error. */
  layers: ProfileLayer[];
  /** The codes of diagnostics to leave out. */
  ignoredCodes: string[];
  /** Any setting by its name below `framelens.`, unchecked. */
  get(name: string): unknown;
}

function valueAt(section: unknown, name: string): unknown {
  const step = (value: unknown, key: string): unknown => (value as Record<string, unknown> | null | undefined)?.[key];
  return name.split(".").reduce(step, section);
}

/** Throws an `InputError` unless the profile can hold this value. */
function checkValue(setting: ProfileSetting, value: unknown): void {
  const refuse = (wanted: string): never => {
    throw new InputError(`${JSON.stringify(value)} is not ${wanted}.`);
  };
  if (setting.kind === "zone") checkedZone(String(value));
  if (setting.kind === "pythonVersion" && !(typeof value === "string" && /^3\.\d+$/.test(value))) {
    refuse('a Python version such as "3.12"');
  }
  if (setting.kind === "choice" && !setting.values.some((each) => each === value)) {
    refuse(`one of ${setting.values.map((each) => JSON.stringify(each)).join(", ")}`);
  }
  if (setting.kind === "count" && !(Number.isSafeInteger(value) && Number(value) >= setting.least)) {
    refuse(`a whole number, ${setting.least} or more`);
  }
}

/** What a view chose, as a layer. Throws an `InputError` for a value that the profile cannot hold. */
export function layerFromChoices(choices: Partial<Profile>): ProfileLayer {
  for (const setting of PROFILE_SETTINGS) {
    if (choices[setting.key] !== undefined) checkValue(setting, choices[setting.key]);
  }
  return { origin: "choice", settings: choices };
}

function layerFromSettings(section: unknown): ProfileLayer {
  const defaults = resolveProfile([], machineZone());
  const settings: Partial<Profile> = {};
  const notes: string[] = [];
  for (const each of PROFILE_SETTINGS) {
    const value = valueAt(section, each.setting);
    // An editor sends a limit's default as if the user had set it.
    const isDefaultLimit = each.group === "Your limits" && value === defaults[each.key];
    if (value === undefined || value === null || value === "" || isDefaultLimit) continue;
    try {
      checkValue(each, value);
      Object.assign(settings, { [each.key]: each.kind === "count" ? Number(value) * each.scale : value });
    } catch (error) {
      notes.push(`The setting framelens.${each.setting} is ignored: ${messageOf(error)}`);
    }
  }
  return { origin: "choice", settings, notes };
}

function interpreterIn(section: unknown, folder: string | undefined): string | undefined {
  const python = valueAt(section, "python.path") || valueAt(section, SELECTED_PYTHON);
  if (typeof python !== "string" || python === "") return undefined;
  return python.replaceAll(/\$\{workspaceFolder\}/g, () => folder ?? ".");
}

/** The interpreter that runs the user's code. */
export function interpreterOf({ folder, python }: ScopedSettings): string {
  try {
    return findInterpreter({ folder, python });
  } catch (error) {
    throw Object.assign(error as Error, { fault: "no-interpreter" } satisfies Fault);
  }
}

function environmentLayers(folder: string | undefined, python: string | undefined): ProfileLayer[] {
  try {
    return readEnvironment({ folder, python });
  } catch (error) {
    const notes = [`The setting framelens.python.path is ignored: ${messageOf(error)}`];
    return [...readEnvironment({ folder }), { origin: "packages", settings: {}, notes }];
  }
}

/** The `framelens` section: requested from the client if it supports that, otherwise the last one that it sent. */
export class Settings {
  private canAsk = false;
  private sent: unknown;
  private folders: string[] = [];
  private readonly byFolder = new Map<string | undefined, Promise<ScopedSettings>>();
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly flags: ProfileLayer[],
  ) {
    connection.onDidChangeConfiguration(({ settings }) => {
      this.sent = valueAt(settings, "framelens") ?? this.sent;
      this.changed();
    });
  }

  initialize({ capabilities, initializationOptions, workspaceFolders, rootUri }: InitializeParams): void {
    this.canAsk = capabilities.workspace?.configuration === true;
    this.sent = initializationOptions;
    this.setFolders(workspaceFolders?.map((folder) => folder.uri) ?? (rootUri ? [rootUri] : []));
  }

  setFolders(uris: readonly string[]): void {
    this.folders = uris.map((uri) => URI.parse(uri).fsPath);
    this.changed();
  }

  onDidChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Cached for each workspace folder. A file outside them all, or with no path, gets those of the first. */
  forFile(path: string | undefined): Promise<ScopedSettings> {
    const holders = this.folders.filter((folder) => `${path}${sep}`.startsWith(folder + sep));
    const folder = holders.toSorted((a, b) => b.length - a.length)[0] ?? this.folders[0];
    const settings = this.byFolder.get(folder) ?? this.read(folder);
    this.byFolder.set(folder, settings);
    return settings;
  }

  /** Clears the cache, so that newly installed packages are found. */
  forget(): void {
    this.byFolder.clear();
  }

  private changed(): void {
    this.forget();
    for (const listener of this.listeners) listener();
  }

  private async read(folder: string | undefined): Promise<ScopedSettings> {
    const item = { section: "framelens", scopeUri: folder && URI.file(folder).toString() };
    const asked = this.canAsk ? await this.connection.workspace.getConfiguration(item).catch(() => null) : null;
    const section: unknown = asked ?? this.sent;
    const ignored = valueAt(section, "diagnostics.ignore");
    const python = interpreterIn(section, folder);
    return {
      folder,
      python,
      layers: [...environmentLayers(folder, python), ...this.flags, layerFromSettings(section)],
      ignoredCodes: Array.isArray(ignored) ? ignored.map(String) : [],
      get: (name) => valueAt(section, name),
    };
  }
}
