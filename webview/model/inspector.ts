import { batch, computed, effect, signal, untracked } from "@preact/signals";
import {
  type ConversionChoice,
  type DialectChoices,
  type Direction,
  type ExportRequest,
  type FrameInfo,
  formatByName,
  messageOf,
  type OpenOptions,
  type Profile,
  type RecipeText,
  type Step,
  type UdfTabAction,
  type UdfTabView,
} from "../../engine/protocol";
import { FrameState } from "./frame-state";
import { fits, GridState } from "./grid-state";
import type { Ask, ExtensionHost, HostEvent, RequestContext } from "./host";
import { CANCELLED, Task } from "./task";

export type TabName = "data" | "types" | "warnings" | "memory" | "partitions";
export type Drawer = "profile" | "dialect" | "sheet" | "schema" | "steps" | "export";

/** State of another version is dropped, not read. */
const STATE_VERSION = 1;
const MESSAGE_MILLISECONDS = { done: 2500, failed: 8000 };

interface Saved {
  version: typeof STATE_VERSION;
  tab: TabName;
  conversion: ConversionChoice;
  dialect: DialectChoices;
}

/** What the user has chosen in this view, and the frame that is open in it. It outlives every reload. */
export class Inspector {
  readonly ask: Ask;
  readonly tab = signal<TabName>("data");
  readonly drawer = signal<Drawer | undefined>(undefined);
  readonly to = signal<Direction>("pandas");
  readonly schema = signal("");
  readonly choices = signal<Partial<Profile>>({});
  readonly conversion = computed<ConversionChoice>(() => ({
    to: this.to.value,
    schema: this.schema.value,
    choices: this.choices.value,
  }));
  readonly dialectChoices = signal<DialectChoices>({});
  /** Counts changes of the settings, which the engine reads for itself. */
  readonly settingsVersion = signal(0);
  readonly steps = signal<Step[]>([]);
  /** Whether the conversion is the last step. */
  readonly previewing = signal(false);
  /** The export form's fields, as far as the user has set them. */
  readonly exportForm = signal<Partial<ExportRequest>>({});
  readonly exportsView = signal(true);
  readonly recipe = new Task<RecipeText>();
  /** Set in the tab of a UDF. */
  readonly place = signal("");
  readonly udfTab = signal<UdfTabView | undefined>(undefined);
  readonly opening = new Task<unknown>();
  readonly frame = signal<FrameState | undefined>(undefined);
  /** What the Warnings tab is narrowed to. */
  readonly warningsColumn = signal<string | undefined>(undefined);
  /** A few words on what has just happened. */
  readonly message = signal<{ text: string; failed: boolean } | undefined>(undefined);
  /** The source before any step, while the engine has it open. */
  private source: FrameInfo | undefined;
  private options: OpenOptions = {};
  private sourceColumns: FrameInfo["columns"] = [];
  private grid: GridState | undefined;
  private messageTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    host: ExtensionHost,
    readonly name: string,
    /** Where a live frame is, such as a notebook's name. */
    place = "",
  ) {
    this.place.value = place;
    this.ask = host.ask;
    // A workbook reaches Spark only from pandas.
    if (formatByName(name) === "excel") this.to.value = "spark";
    const saved = host.saved as Saved | undefined;
    if (saved?.version === STATE_VERSION) this.restore(saved);
    effect(() => {
      const state = { tab: this.tab.value, conversion: this.conversion.value, dialect: this.dialectChoices.value };
      host.save({ version: STATE_VERSION, ...state } satisfies Saved);
    });
    effect(() => this.describeSteps());
    host.listen((event) => this.onEvent(event));
    void this.open();
  }

  async open(): Promise<void> {
    this.source = undefined;
    await this.load(async (work) => {
      const source = await this.ask("open", { ...this.options, dialect: this.dialectChoices.value }, work);
      work.signal?.throwIfAborted();
      if (!fits(this.sourceColumns, source.columns)) this.steps.value = [];
      this.sourceColumns = source.columns;
      this.source = source;
      return this.steps.value.length === 0 ? source : this.applySteps(work);
    });
  }

  /** Gives up on a source that is slow to open. */
  cancelOpening(): void {
    this.opening.cancel();
    this.opening.error.value = CANCELLED;
  }

  addStep(step: Step): Promise<void> {
    return this.setSteps([...this.steps.value, step]);
  }

  async undoStep(): Promise<void> {
    if (this.previewing.value) this.previewing.value = false;
    else await this.setSteps(this.steps.value.slice(0, -1));
  }

  setSteps(steps: Step[]): Promise<void> {
    this.steps.value = steps;
    return this.source ? this.load((work) => this.applySteps(work)) : this.open();
  }

  preview(on: boolean): void {
    this.previewing.value = on;
    if (on) this.tab.value = "data";
  }

  act(action: UdfTabAction): void {
    this.ask("udfTab", action).catch((error) => this.say(messageOf(error), true));
  }

  recover(title: string): void {
    this.ask("recover", { title }).catch((error) => this.say(messageOf(error), true));
  }

  chooseDialect(choices: DialectChoices): void {
    this.dialectChoices.value = choices;
    void this.open();
  }

  /** Reads the source in the other way that a notice offers. */
  reopenWith({ dialect, ...options }: OpenOptions): void {
    this.options = { ...this.options, ...options };
    // Where one sheet's table starts says nothing of another's.
    this.chooseDialect({ ...(dialect?.sheet === undefined && this.dialectChoices.value), ...dialect });
  }

  toggleDrawer(drawer: Drawer): void {
    this.drawer.value = this.drawer.value === drawer ? undefined : drawer;
  }

  showWarnings(column: string | null): void {
    this.warningsColumn.value = column ?? undefined;
    this.tab.value = "warnings";
  }

  say(text: string, failed = false): void {
    clearTimeout(this.messageTimer);
    this.message.value = { text, failed };
    const forget = (): void => {
      this.message.value = undefined;
    };
    this.messageTimer = setTimeout(forget, MESSAGE_MILLISECONDS[failed ? "failed" : "done"]);
  }

  /** Runs a user action and shows its result. */
  async attempt(action: () => Promise<unknown>, done: string): Promise<void> {
    try {
      await action();
      this.say(done);
    } catch (error) {
      this.say(messageOf(error), true);
    }
  }

  copy(text: string, what: string): Promise<void> {
    return this.attempt(() => this.ask("writeClipboard", { text }), `Copied ${what}`);
  }

  private applySteps(work: RequestContext): Promise<FrameInfo> {
    return this.ask("steps", { steps: this.steps.value, choices: this.choices.value }, work);
  }

  private async load(open: (work: RequestContext) => Promise<FrameInfo>): Promise<void> {
    this.dropFrame();
    await this.opening.run(async (work) => {
      const info = await open(work);
      work.signal?.throwIfAborted();
      // Sorts, filters and widths name columns by their place, so they carry over only to the same columns.
      if (!this.grid || !fits(this.grid.columns, info.columns)) {
        this.grid = new GridState(info.columns);
        this.exportForm.value = { ...this.exportForm.value, partitionBy: undefined };
      }
      if (info.streaming && this.tab.value === "data") this.tab.value = "types";
      this.frame.value = new FrameState(this, info, this.grid);
    });
  }

  /** The steps' words and code come from the engine, which knows how the source is read. */
  private describeSteps(): void {
    const frame = this.frame.value;
    const last: Step[] = frame && this.previewing.value ? [{ kind: "convert", to: frame.to.value }] : [];
    const schema = last.length > 0 ? this.schema.value : "";
    const params = { steps: [...this.steps.value, ...last], choices: this.choices.value, schema };
    const isWanted = frame !== undefined && (params.steps.length > 0 || this.drawer.value === "steps");
    if (isWanted) untracked(() => void this.recipe.run((work) => this.ask("recipe", params, work)));
  }

  private runCommand(command: "preview" | "export"): void {
    const info = this.frame.value?.info;
    if (info?.streaming) this.say("A streaming frame has no rows to read.", true);
    else if (command === "export") this.drawer.value = "export";
    else if (this.udfTab.value) this.say("A UDF's result has no preview.", true);
    else this.preview(true);
  }

  private dropFrame(): void {
    this.opening.cancel();
    this.frame.value?.dispose();
    this.frame.value = undefined;
  }

  private onEvent(event: HostEvent): void {
    if (event.type === "settingsChanged") this.settingsVersion.value++;
    else if (event.type === "reload") void this.open();
    else if (event.type === "command") this.runCommand(event.name);
    else if (event.type === "place") this.place.value = event.place;
    else if (event.type === "udfTab") this.udfTab.value = event.view;
    else {
      this.source = undefined;
      this.udfTab.value &&= { ...this.udfTab.value, answer: null };
      this.dropFrame();
    }
    if (event.type === "lost") this.opening.error.value = event.message;
  }

  private restore({ tab, conversion, dialect }: Saved): void {
    batch(() => {
      this.tab.value = tab;
      this.to.value = conversion.to;
      this.schema.value = conversion.schema;
      this.choices.value = conversion.choices;
      this.dialectChoices.value = dialect;
    });
  }
}
