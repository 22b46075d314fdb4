import type { Format } from "../format";

export const jsonFormat: Format = {
  open: async (file, opening) => (await import("../text/open-text")).openText(file, "json", opening),
  openMany: async (path, files, opening) => (await import("./many")).openJsonFiles(path, files, opening),
};
