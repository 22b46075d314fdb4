import type { Format } from "../format";

export const csvFormat: Format = {
  open: async (file, opening) => (await import("../text/open-text")).openText(file, "csv", opening),
  openMany: async (path, files, opening) => (await import("./many")).openCsvFiles(path, files, opening),
};
