/**
 * Every message between the webview, the extension and the engine. Nothing else of the engine is imported outside it.
 */

import type { Position, Range } from "vscode-languageserver";
import type { ExportChange, ExportRequest, ExportResult } from "./export/request";
import type { Profile, ResolvedProfile } from "./forecast/profile";
import type { Change, Direction, Report, WhatIf, WhatIfReport } from "./forecast/report";
import type {
  ColumnSummary,
  FileSource,
  Filter,
  GridColumn,
  Notice,
  OpenOptions,
  Partition,
  Sketch,
  View,
  Window,
  WindowRequest,
} from "./frames/frame";
import type { SampleBounds } from "./frames/live-frame";
import type { Collection, LiveSource } from "./live/messages";
import type { CsvDialect, ExcelSchema, FrameSchema } from "./schema/frame-schema";
import type { PreviewCell, RecipeText, Step } from "./steps/step";
import type { UdfTabAction, UdfTabSource, UdfTabView } from "./udf/tab-messages";

export { ORIGIN_NAMES, PROFILE_SETTINGS, type ProfileSetting } from "./environment/profile-settings";
export { splitArguments } from "./environment/script-arguments";
export { messageOf } from "./errors";
export * from "./export/request";
export type { MissingMarker } from "./forecast/facts/question";
export { describeProfile, type Profile, type ProfileOrigin, type ResolvedProfile } from "./forecast/profile";
export type * from "./forecast/report";
export { DATA_EXTENSIONS, FORMAT_NAMES, type FormatName, formatByName } from "./formats/names";
export type {
  Bin,
  ColumnSummary,
  Comparison,
  FileSource,
  Filter,
  GridColumn,
  Notice,
  OpenOptions,
  Partition,
  Sketch,
  SortKey,
  View,
  Window,
  WindowRequest,
} from "./frames/frame";
export type { Bounds, LiveLibrary, SampleBounds } from "./frames/live-frame";
export * from "./live/messages";
export { describeChange } from "./schema/diff";
export { ENCODINGS } from "./schema/encodings";
export { changesData, operandsOf } from "./schema/formula";
export type { CsvDialect, DialectChoices } from "./schema/frame-schema";
export type * from "./steps/step";
export * from "./udf/tab-messages";
export type * from "./udf/types";
export type { Cell } from "./values/cell";
export { counted, formatBytes, formatCount, formatMilliseconds, listed, MEGABYTE } from "./values/words";

/** Everything needed to open a frame, and to open it again after a crash. */
export type FrameSource = FileSource | LiveSource | UdfTabSource;

/** The sheet that is read, and all those of its workbook. */
export type SheetInfo = Pick<ExcelSchema["sheet"], "name" | "skipLines" | "header"> & Pick<ExcelSchema, "sheets">;

export interface FrameInfo {
  origin: FrameSchema["origin"];
  columns: readonly GridColumn[];
  /** The size on disk, where the frame is stored. */
  bytes: number | null;
  dialect: CsvDialect | null;
  sheet?: SheetInfo;
  /** The conversions that start from such a frame. */
  directions: Direction[];
  /** What `partitions` lists. */
  pieces: "file" | "partition";
  /** Reading runs Spark jobs, so only the first rows are read until the user asks for more. */
  metered: boolean;
  /** It has a schema, and no rows that can be read. */
  streaming: boolean;
}

/** How the source was read. This can change after a full scan. */
export interface ReadInfo {
  notices: Notice[];
  dialect: CsvDialect | null;
}

/** The call to forecast. */
export interface ConversionChoice {
  to: Direction;
  /** DDL for `createDataFrame()`; empty for none. */
  schema: string;
  /** What was chosen in this view, above the settings. */
  choices: Partial<Profile>;
}

export interface Forecasted {
  /** Names this forecast in a request for `changes`. */
  id: number;
  report: Report;
  /** Set if the forecast is based on a sample. */
  bounds?: SampleBounds;
}

/** How much a forecast may read, beside what is known already. */
export type Basis = "schema" | "firstRows" | "sample" | "everyRow";

/** Cells by their whole text, to be looked up in a forecast. */
export interface CellQuery {
  forecast: number;
  columns: { column: number; cells: (string | null)[] }[];
}

export type Exported =
  | { outcome: "written"; result: ExportResult }
  /** Nothing was written, and the user must be asked. `files` counts those of a folder, and is null for a file. */
  | { outcome: "exists"; files: number | null }
  | { outcome: "loses"; losses: ExportChange[] };

export type CellChange = Change & { code: string };

type Request<Params, Result> = { params: Params; result: Result };

/** What the engine answers about an open frame. */
export interface FrameRequests {
  window: Request<WindowRequest, Window>;
  rowCount: Request<{ filters: Filter[] }, number>;
  reading: Request<null, ReadInfo>;
  sketches: Request<{ columns: number[] }, Sketch[]>;
  summary: Request<{ column: number; filters: Filter[]; exact?: boolean }, ColumnSummary>;
  partitions: Request<null, Partition[]>;
  profile: Request<{ choices: Partial<Profile> }, ResolvedProfile>;
  forecast: Request<{ conversion: ConversionChoice; basis: Basis }, Forecasted>;
  /** How a forecast changes each cell, or null if that forecast has been replaced. */
  changes: Request<CellQuery, (CellChange | null)[][] | null>;
  /** Each cell after the conversion; null if that forecast has been replaced, or the conversion fails. */
  preview: Request<CellQuery, (PreviewCell | null)[][] | null>;
  /** From now on the frame is its source after these steps. */
  steps: Request<{ steps: Step[]; choices: Partial<Profile> }, FrameInfo>;
  /** `schema` is the one given to `createDataFrame()`. */
  recipe: Request<{ steps: Step[]; choices: Partial<Profile>; schema?: string }, RecipeText>;
  export: Request<{ request: ExportRequest; choices: Partial<Profile> }, Exported>;
  whatIf: Request<{ conversion: ConversionChoice; whatIf: WhatIf }, WhatIfReport>;
  /** Whole cells as text for a spreadsheet; with `preview`, as they are after that forecast's conversion. */
  clipboardText: Request<
    { view: View; offset: number; limit: number; columns: number[]; header: boolean; preview?: number },
    string
  >;
}

/** The extension's requests to the engine. Opening a frame with a number that is in use replaces the old frame. */
export interface EngineRequests extends FrameRequests {
  open: Request<FrameSource, FrameInfo>;
  close: Request<null, null>;
}

export function engineMethod(name: keyof EngineRequests): string {
  return `framelens/frame/${name}`;
}

/** The parameters on the wire of every request that does work. */
export interface Envelope<Params> {
  /** For the `EngineRequests`. */
  frame?: number;
  params: Params;
  /** The token of `$/progress` notifications, whose values run from 0 to 1. */
  progress?: string;
}

/** The code of an error reply whose cause is the user's input. Its message is a sentence for them. */
export const INPUT_ERROR = 1;

/**
 * The data of such a reply, taken from the error's own properties. It tells the editor which recovery action to offer.
 */
export interface Fault {
  fault?: string;
  details?: unknown;
}

/** A folder for the engine's temporary files, which it removes as it exits. The variable names it. */
export const SCRATCH_VARIABLE = "FRAMELENS_SCRATCH";

/** Not a real setting: the key under which the extension adds the Python extension's interpreter to the settings. */
export const SELECTED_PYTHON = "selectedPython";

/** The webview's requests that the extension answers itself. */
export interface HostRequests {
  /** Opens the view's source, or opens it again. */
  open: Request<OpenOptions, FrameInfo>;
  writeClipboard: Request<{ text: string }, null>;
  /** Writes choices into the settings. */
  saveProfile: Request<{ choices: Partial<Profile> }, null>;
  show: Request<{ what: "settings" | "log"; setting?: string }, null>;
  /** Runs one of the recovery actions offered with the last failure. */
  recover: Request<{ title: string }, null>;
  /**
   * Resolves a path against the source's folder. With `browse` it opens a dialog, and gives null if that is cancelled.
   */
  exportPath: Request<{ path: string; browse: boolean }, string | null>;
  inspectPath: Request<{ path: string }, null>;
  udfTab: Request<UdfTabAction, null>;
}

export type ViewRequests = FrameRequests & HostRequests;

export type ViewRequest = {
  [Name in keyof ViewRequests]: { type: "request"; id: number; name: Name; params: ViewRequests[Name]["params"] };
}[keyof ViewRequests];

export type ViewMessage = ViewRequest | { type: "cancel"; id: number };

export type HostMessage =
  | { type: "reply"; id: number; result: unknown }
  | { type: "failure"; id: number; message: string; recoveryActions: string[] }
  | { type: "progress"; id: number; done: number }
  /** All that the view knows is out of date: the source changed, or the engine was restarted. */
  | { type: "reload" }
  /** The same, for a view that is hidden: it drops its frame, and `reload` follows when it is shown. */
  | { type: "suspend" }
  /** The frame is gone, and stays so until the user asks for it again. */
  | { type: "lost"; message: string }
  | { type: "settingsChanged" }
  /** The frame's new location, because a tab is reused when its line has moved. */
  | { type: "place"; place: string }
  /** A command from the palette. */
  | { type: "command"; name: "preview" | "export" }
  | { type: "udfTab"; view: UdfTabView };

/** One side of "Compare Schemas": a data file, or a frame by its place among those that a document assigns. */
export type Comparand = { path: string } | { uri: string; frame: number };

export interface FrameChoice {
  name: string;
  description: string;
  comparand: Comparand;
}

/** From `{ uri }` to the document's `FrameChoice[]`. */
export const LIST_FRAMES = "framelens/code/frames";
/** The command behind a hover's link to the quick fixes. It takes a document's URI and a position. */
export const SHOW_FIXES = "framelens.showFixes";

export interface DocumentPosition {
  uri: string;
  position: Position;
}

/** The variable that the cursor is on, or that its statement assigns. Ranges are in the cursor's own file or cell. */
export interface FrameAtCursor {
  name: string;
  /** Null if the code does not show what it holds. */
  library: "spark" | "pandas" | "pandas-on-spark" | null;
  statement: Range;
  /** The statement of the module that holds it. */
  topLevel: Range;
  /** The white space before the statement's line. */
  indent: string;
  /** Whether the statement gives the variable its value. */
  assigns: boolean;
  inFunction: boolean;
  /** The statement's own `toPandas()`, as `engine/analysis/edits/collect.ts` describes it. */
  collecting: { frame: string; result: string | null; isLocal: boolean; isReplaceable: boolean } | null;
}

export interface PlaceCollection {
  uri: string;
  /** The cursor, or the number of cells above a new one. */
  at: Position | { cell: number };
  collection: Collection;
  frame: string;
  result: string;
}

export interface PlacedCollection {
  edits: { uri: string; range: Range; text: string }[];
  /** The text of the new cell. */
  cell: string | null;
}

/** From a `PlaceCollection` to a `PlacedCollection`, or null if the code is not open. */
export const PLACE_COLLECTION = "framelens/code/placeCollection";

/** From a `DocumentPosition` to a `FrameAtCursor`, or null. */
export const FRAME_AT_CURSOR = "framelens/code/frameAtCursor";
/** From `{ uri }` to the `ResolvedProfile` at the end of that code, or null if it is not open. */
export const PROFILE_OF_CODE = "framelens/code/profile";
/** From `{ before, after }`, each a `Comparand`, to the text of a diff. */
export const COMPARE_SCHEMAS = "framelens/code/compare";
