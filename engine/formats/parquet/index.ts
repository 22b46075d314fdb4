import type { Format } from "../format";

export const parquetFormat: Format = {
  sniff: (start) => /^PAR[1E]/.test(start),
  open: async (file, opening) => (await import("./source")).openParquet(file, opening),
  openMany: async (path, files, opening) => (await import("./source")).openParquetFiles(path, files, opening),
};
