import { basename } from "node:path";
import {
  type ClientCapabilities,
  CodeActionKind,
  type CodeLens,
  CodeLensRefreshRequest,
  DidChangeWatchedFilesNotification,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { textAt } from "../../analysis/core/site";
import { variableAt } from "../../analysis/cursor";
import { collectingIn } from "../../analysis/edits/collect";
import { messageOf } from "../../errors";
import { DATA_EXTENSIONS } from "../../formats/names";
import {
  COMPARE_SCHEMAS,
  type Comparand,
  type DocumentPosition,
  FRAME_AT_CURSOR,
  type FrameAtCursor,
  LIST_FRAMES,
  LIST_UDFS,
  PLACE_COLLECTION,
  type PlaceCollection,
  PROFILE_OF_CODE,
} from "../../protocol";
import type { ServerContext, Service } from "../server";
import { type Analysed, Analyses } from "./analyses";
import { CodeActions } from "./code-actions";
import { placeCollection } from "./collect";
import { compare, frameChoices } from "./compare";
import { completionsAt } from "./completion";
import { diagnosticsByUri } from "./diagnostics";
import { inlayHints } from "./hints";
import { hoverAt } from "./hover";
import { knowsUdfFiles, listUdfs, udfLenses } from "./udfs";

const WATCHED = `**/*.{py,ipynb,txt,${DATA_EXTENSIONS}}`;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  notebookDocumentSync: { notebookSelector: [{ notebook: "*", cells: [{ language: "python" }] }] },
  hoverProvider: true,
  inlayHintProvider: true,
  completionProvider: { triggerCharacters: ['"', "'", "."] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix], resolveProvider: true },
  codeLensProvider: { resolveProvider: false },
};

function codeLenses({ unit, analysis }: Analysed, uri: string): CodeLens[] {
  const reads = new Map(analysis.reads.map((read) => [`${read.site.start} ${read.path}`, read]));
  return [...reads.values()].flatMap(({ site, path }) => {
    const location = unit.locate(site);
    // A title may hold icons, which a file's name must not be taken for.
    const title = `Inspect ${basename(path).replaceAll("$(", "\\$(")}`;
    const command = { title, command: "framelens.inspect", arguments: [URI.file(path).toString()] };
    return location.uri === uri ? { range: location.range, command } : [];
  });
}

function frameAtCursor({ unit, analysis }: Analysed, offset: number): FrameAtCursor | null {
  const variable = variableAt(analysis, offset);
  if (variable === undefined) return null;
  const { site, view, statement, topLevel, ...rest } = variable;
  const found = collectingIn(statement, offset);
  // A site holds its whole source.
  const collecting = found ? { ...found, call: undefined } : null;
  const ranges = { statement: unit.locate(statement).range, topLevel: unit.locate(topLevel).range };
  return { name: textAt(site), library: view?.kind ?? null, ...ranges, collecting, ...rest };
}

/** Hover, diagnostics and the rest, for Python files and notebooks. */
export function serveLanguage(context: ServerContext): Service {
  const { connection, settings } = context;
  let client: ClientCapabilities = {};
  const ignore = (): void => {};
  const analyses = new Analyses(context, {
    analysed(result, unprompted) {
      for (const fault of result.analysis.faults)
        connection.console.error(fault instanceof Error ? String(fault.stack) : String(fault));
      for (const [uri, diagnostics] of diagnosticsByUri(result)) {
        const version = result.unit.parts.find(({ document }) => document.uri === uri)?.document.version;
        connection.sendDiagnostics({ uri, version, diagnostics }).catch(ignore);
      }
      // An edit in one cell changes the hints of the others.
      if (!unprompted && result.unit.parts.length <= 1) return;
      if (client.workspace?.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(ignore);
      if (client.workspace?.codeLens?.refreshSupport) connection.sendRequest(CodeLensRefreshRequest.type).catch(ignore);
    },
    replaced(old, now) {
      const gone = old.parts.filter(({ document }) => !now?.parts.some((part) => part.document.uri === document.uri));
      for (const { document } of gone) connection.sendDiagnostics({ uri: document.uri, diagnostics: [] }).catch(ignore);
    },
  });

  const atPosition =
    <Result>(answer: (result: Analysed, offset: number) => Result) =>
    async ({ textDocument: { uri }, position }: TextDocumentPositionParams): Promise<Result | null> => {
      const result = await analyses.withKernel(uri);
      const offset = result?.unit.offsetAt(uri, position);
      return result && offset !== undefined ? answer(result, offset) : null;
    };
  const unlessOff =
    <Item>(setting: string, answer: (result: Analysed, uri: string) => Item[]) =>
    async ({ textDocument: { uri } }: { textDocument: { uri: string } }): Promise<Item[]> => {
      const result = await analyses.of(uri);
      return result && result.settings.get(setting) !== false ? answer(result, uri) : [];
    };

  connection.onHover(atPosition(hoverAt));
  connection.onCompletion(atPosition(completionsAt));
  connection.languages.inlayHint.on(unlessOff("inlayHints.enabled", inlayHints));
  connection.onCodeLens(
    unlessOff("codeLens.enabled", (result, uri) => [...codeLenses(result, uri), ...udfLenses(result, uri)]),
  );
  const codeActions = new CodeActions(analyses);
  connection.onCodeAction((params) =>
    codeActions.at(params, client.textDocument?.codeAction?.resolveSupport?.properties.includes("edit") === true),
  );
  connection.onCodeActionResolve((action) => codeActions.resolve(action));
  connection.onDidChangeWatchedFiles(({ changes }) =>
    analyses.changedOnDisk(changes.map(({ uri }) => URI.parse(uri).fsPath)),
  );
  connection.onRequest(LIST_FRAMES, async ({ uri }: { uri: string }) => {
    const result = await analyses.of(uri);
    return result ? frameChoices(result) : [];
  });
  connection.onRequest(
    PROFILE_OF_CODE,
    async ({ uri }: { uri: string }) => (await analyses.of(uri))?.analysis.profile ?? null,
  );
  connection.onRequest(LIST_UDFS, async ({ uri }: { uri: string }) => {
    const result = await analyses.withSchemas(uri, knowsUdfFiles);
    return result ? listUdfs(result) : null;
  });
  connection.onRequest(FRAME_AT_CURSOR, ({ uri, position }: DocumentPosition) =>
    atPosition(frameAtCursor)({ textDocument: { uri }, position }),
  );
  connection.onRequest(PLACE_COLLECTION, async (request: PlaceCollection) => {
    const result = await analyses.withKernel(request.uri);
    return result ? placeCollection(result, request) : null;
  });
  connection.onRequest(COMPARE_SCHEMAS, ({ before, after }: { before: Comparand; after: Comparand }) =>
    compare([before, after], analyses, settings).catch(
      (error) => new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error)),
    ),
  );

  return {
    initialize({ capabilities }) {
      client = capabilities;
      return CAPABILITIES;
    },
    initialized() {
      if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED }] })
        .catch(ignore);
    },
    stop: () => analyses.stop(),
  };
}
