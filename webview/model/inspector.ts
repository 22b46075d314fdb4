import { batch, computed, effect, signal } from "@preact/signals";
import { type Conversion, type CsvDialect, type Direction, messageOf, type Profile } from "../../engine/protocol";
import { FrameModel } from "./frame-model";
import { GridState } from "./grid-state";
import type { Ask, Host, HostEvent } from "./host";
import { Task } from "./task";

export type TabName = "data" | "types" | "warnings" | "memory" | "partitions";
export type Drawer = "profile" | "dialect" | "schema";

/** State of another version is dropped, not read. */
const STATE_VERSION = 1;
const MESSAGE_MILLISECONDS = { done: 2500, failed: 8000 };

interface Saved {
  version: typeof STATE_VERSION;
  tab: TabName;
  conversion: Conversion;
  dialect: Partial<CsvDialect>;
}

/** What the user has chosen in this view, and the frame that is open in it. It outlives every reload. */
export class Inspector {
  readonly ask: Ask;
  readonly tab = signal<TabName>("data");
  readonly drawer = signal<Drawer | undefined>(undefined);
  readonly to = signal<Direction>("pandas");
  readonly schema = signal("");
  readonly choices = signal<Partial<Profile>>({});
  readonly conversion = computed<Conversion>(() => ({
    to: this.to.value,
    schema: this.schema.value,
    choices: this.choices.value,
  }));
  readonly dialectChoices = signal<Partial<CsvDialect>>({});
  /** Counts changes of the settings, which the engine reads for itself. */
  readonly settingsVersion = signal(0);
  readonly opening = new Task<unknown>();
  readonly frame = signal<FrameModel | undefined>(undefined);
  /** What the Warnings tab is narrowed to. */
  readonly warningsColumn = signal<string | undefined>(undefined);
  /** A few words on what has just happened. */
  readonly message = signal<{ text: string; failed: boolean } | undefined>(undefined);
  private grid: GridState | undefined;
  private messageTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    host: Host,
    readonly name: string,
  ) {
    this.ask = host.ask;
    const saved = host.saved as Saved | undefined;
    if (saved?.version === STATE_VERSION) this.restore(saved);
    effect(() => {
      const state = { tab: this.tab.value, conversion: this.conversion.value, dialect: this.dialectChoices.value };
      host.save({ version: STATE_VERSION, ...state } satisfies Saved);
    });
    host.listen((event) => this.hear(event));
    void this.open();
  }

  async open(): Promise<void> {
    this.dropFrame();
    await this.opening.run(async (work) => {
      const info = await this.ask("open", { dialect: this.dialectChoices.value }, work);
      work.signal?.throwIfAborted();
      // Sorts, filters and widths name columns by their place, so they carry over only to the same columns.
      if (!this.grid?.fits(info.columns)) this.grid = new GridState(info.columns);
      this.frame.value = new FrameModel(this, info, this.grid);
    });
  }

  chooseDialect(choices: Partial<CsvDialect>): void {
    this.dialectChoices.value = choices;
    void this.open();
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

  /** Runs an action of the user's, and says what came of it. */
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

  private dropFrame(): void {
    this.opening.cancel();
    this.frame.value?.dispose();
    this.frame.value = undefined;
  }

  private hear(event: HostEvent): void {
    if (event.type === "settingsChanged") this.settingsVersion.value++;
    else if (event.type === "reload") void this.open();
    else this.dropFrame();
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
