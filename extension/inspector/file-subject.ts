import { posix } from "node:path";
import type { Uri } from "vscode";
import { commandAction } from "../faults";
import { SourceWatcher } from "./source-watcher";
import type { Subject } from "./subject";

/** A data file, or a folder of them. */
export function fileSubject(uri: Uri): Subject {
  const name = posix.basename(uri.path);
  return {
    key: uri.toString(),
    name,
    resource: uri,
    source(options) {
      if (uri.scheme === "file") return { kind: "file", path: uri.fsPath, options };
      throw new Error(`This copy of ${name} comes from "${uri.scheme}", and Framelens reads only files on disk.`);
    },
    recoveryActions(fault, table) {
      if (fault !== "table-format") return [];
      return [commandAction("Open Through Spark", "framelens.openSparkTable", table)];
    },
    watch: (onChange) => new SourceWatcher(uri, onChange),
  };
}
