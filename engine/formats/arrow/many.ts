import type { ArrowSchema } from "../../schema/frame-schema";
import { openFile } from "../detect";
import type { DataFile, Opening } from "../format";
import { openJoined } from "../many-files/joined";
import { mergedFields } from "../many-files/merged-fields";
import { schemaNotices } from "../many-files/schema-drift";
import type { Source } from "../source";

export function openArrowFiles(path: string, files: readonly DataFile[], opening: Opening): Promise<Source> {
  return openJoined<ArrowSchema>(path, files, opening.work, {
    open: async (file, _first, work) => openFile(await file.open(), { ...opening, work }),
    merge: (schemas, columns, keys) => ({
      columns: mergedFields(schemas, columns, keys),
      chunks: schemas.flatMap(({ chunks }) => chunks ?? []),
      fieldsWithNulls: undefined,
    }),
    notices(schemas) {
      const groups = new Map<string, { files: string[]; columns: ArrowSchema["columns"] }>();
      for (const [index, { columns }] of schemas.entries()) {
        const key = JSON.stringify(columns);
        const group = groups.get(key) ?? { files: [], columns };
        group.files.push(files[index]?.name ?? "");
        groups.set(key, group);
      }
      return schemaNotices([...groups.values()]);
    },
  });
}
