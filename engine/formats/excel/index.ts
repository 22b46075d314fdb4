import { cannotRead } from "../../storage/read-errors";
import type { Format } from "../format";

export const excelFormat: Format = {
  open: async (file, opening) => (await import("./source")).openSheet(file, opening),
  openMany: async (path, [first]) => {
    throw cannotRead(path, `Excel workbooks open one at a time, so choose one, such as ${first?.name}`);
  },
};
