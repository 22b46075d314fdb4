import {
  type Connection,
  DidChangeConfigurationNotification,
  type InitializeParams,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { version } from "../../package.json";
import type { ProfileLayer } from "../forecast/profile";
import { serveFrames } from "./frame-requests";
import { serveLanguage } from "./language";
import { serveLive } from "./live";
import { LiveSchemas } from "./live-schemas";
import { Settings } from "./settings";
import { Sources } from "./sources";
import { serveUdfs } from "./udf";

export interface ServerContext {
  connection: Connection;
  settings: Settings;
  sources: Sources;
  liveSchemas: LiveSchemas;
}

/** A part of the server. It registers its own handlers when created. `startServer` calls the lifecycle methods. */
export interface Service {
  initialize?(params: InitializeParams): ServerCapabilities;
  initialized?(): void;
  /** Ends its work and removes what it put on disk. */
  stop?(): Promise<void>;
}

const SERVICES: ((context: ServerContext) => Service)[] = [serveFrames, serveLanguage, serveLive, serveUdfs];

/** Serves frames and source code on the connection. `flags` are the profile layers from the command line. */
export function startServer(connection: Connection, flags: ProfileLayer[] = []): { stop(): Promise<void> } {
  const settings = new Settings(connection, flags);
  const context = { connection, settings, sources: new Sources(), liveSchemas: new LiveSchemas() };
  const services = SERVICES.map((serve) => serve(context));
  const stop = async (): Promise<void> => {
    await Promise.allSettled(services.map((service) => service.stop?.()));
  };
  let client: InitializeParams["capabilities"] = {};

  connection.onInitialize((params) => {
    client = params.capabilities;
    settings.initialize(params);
    const capabilities = Object.assign({}, ...services.map((service) => service.initialize?.(params)));
    return { capabilities, serverInfo: { name: "framelens", version } };
  });
  connection.onInitialized(() => {
    if (client.workspace?.didChangeConfiguration?.dynamicRegistration) {
      connection.client.register(DidChangeConfigurationNotification.type, { section: "framelens" }).catch(() => {});
    }
    if (client.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(async () => {
        settings.setFolders((await connection.workspace.getWorkspaceFolders())?.map(({ uri }) => uri) ?? []);
      });
    }
    for (const service of services) service.initialized?.();
  });
  connection.onShutdown(stop);
  connection.listen();
  return { stop };
}
