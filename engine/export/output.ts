import { basename } from "node:path";
import { LIMITS } from "../formats/limits";
import { formatCount } from "../values/words";
import { cannotWrite } from "./errors";
import { EXPORT_EXTENSIONS, type ExportFormat, type ExportRequest } from "./request";

/** The files to write, from a request's path and flags. */
export interface Output {
  path: string;
  format: ExportFormat;
  /** The extension of each file in a folder. */
  extension: string;
  isFolder: boolean;
  delimiter: string;
  gzip: boolean;
  /** Arrow's streaming format. */
  stream: boolean;
}

const DELIMITERS: Record<string, string> = { tsv: "\t", tab: "\t", psv: "|" };
const FORMATS = Object.keys(EXPORT_EXTENSIONS) as ExportFormat[];

/** Throws if the request is invalid for every frame. */
export function outputOf(request: ExportRequest): Output {
  const { path, partitions, partitionBy = [] } = request;
  // A date or a version after a dot, as in `sales.2024`, is not an extension.
  const [, named = "parquet", gz = ""] = /.\.([a-z]\w*?)(\.gz)?$/i.exec(basename(path).replace(/\.v\d+$/i, "")) ?? [];
  const extension = named.toLowerCase();
  const format = FORMATS.find((each) => EXPORT_EXTENSIONS[each].includes(extension));
  if (format === undefined) {
    const usual = FORMATS.map((each) => `.${EXPORT_EXTENSIONS[each][0]}`);
    throw cannotWrite(
      path,
      `.${named} is not a supported format. Use ${usual.slice(0, -1).join(", ")} or ${usual.at(-1)}`,
    );
  }
  if (gz && format !== "csv" && format !== "json") throw cannotWrite(path, "only CSV and JSON Lines can be gzipped");
  if (request.for === "spreadsheet" && format !== "csv")
    throw cannotWrite(path, "a spreadsheet needs a .csv or .tsv file");
  if (partitions !== undefined && !(Number.isInteger(partitions) && partitions >= 1 && partitions <= LIMITS.files))
    throw cannotWrite(path, `the number of partitions must be from 1 to ${formatCount(LIMITS.files)}`);
  return {
    path,
    format,
    extension: extension + gz.toLowerCase(),
    isFolder: partitions !== undefined || partitionBy.length > 0 || /[/\\]$/.test(path),
    delimiter: DELIMITERS[extension] ?? ",",
    gzip: gz !== "",
    stream: extension === "arrows",
  };
}
