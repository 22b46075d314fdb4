import type { Format } from "../format";

export const arrowFormat: Format = {
  sniff: (start) => start.startsWith("ARROW1\0") || start.startsWith("\xff\xff\xff\xff"),
  open: async (file, opening) => (await import("./source")).openArrow(file, opening),
  openMany: async (path, files, opening) => (await import("./many")).openArrowFiles(path, files, opening),
};
