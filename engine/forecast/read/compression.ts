import type { Compression, FileSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { type Profile, sparkAtLeast } from "../profile";
import type { Direction } from "../report";
import type { Misreading } from "./quirk-table";

/** Both libraries go by the end of a file's name alone. */
const BY_EXTENSION: Record<Direction, Record<string, Compression>> = {
  spark: { gz: "gzip", bz2: "bzip2", zst: "zstd", snappy: "snappy", lz4: "lz4", deflate: "deflate" },
  pandas: { gz: "gzip", bz2: "bzip2", zst: "zstd", xz: "xz", zip: "zip" },
};

const PANDAS_NAMES: Partial<Record<Compression, string>> = {
  gzip: "gzip",
  bzip2: "bz2",
  zstd: "zstd",
  xz: "xz",
  zip: "zip",
};

/** What a library does with the file's compression, if it does not read it. */
export function compressionMisreading(
  schema: FileSchema,
  library: Direction,
  profile?: Profile,
): Misreading | undefined {
  if (schema.origin !== "csv" && schema.origin !== "json") return undefined;
  const { compression, joined, path } = schema;
  const extension = /\.(\w+)$/.exec(joined?.files[0]?.[0] ?? path)?.[1]?.toLowerCase() ?? "";
  const ownZstd = library === "spark" && (!profile || sparkAtLeast(profile, "4.1"));
  const assumed =
    ownZstd && extension === "zstd"
      ? "zstd"
      : Object.entries(BY_EXTENSION[library]).find(([end]) => end === extension)?.[1];
  const what = compression ? `is compressed with ${compression}` : "is not compressed";
  if (library === "spark") {
    if (assumed === compression) {
      if (compression !== "zstd" || ownZstd) return undefined;
      return {
        result: "raises",
        unsure: true,
        message: "Before 4.1, Spark reads zstd only where Hadoop's native library is installed.",
      };
    }
    const known = Object.values(BY_EXTENSION.spark).some((each) => each === compression) || !compression;
    const message = `The file ${what}, ${known ? "but Spark goes by its name" : "which Spark does not unpack"}.`;
    // A JSON frame with nothing but corrupt records cannot be collected.
    return { result: assumed || schema.origin === "json" ? "raises" : "misread", message };
  }
  if (assumed === compression) return undefined;
  // A code page accepts almost any bytes, so pandas may return nonsense instead.
  const unsure = !assumed && schema.origin === "csv" && schema.dialect.encoding !== "utf-8";
  const name = compression && PANDAS_NAMES[compression];
  if (compression && !name)
    return { result: "raises", unsure, message: `The file ${what}, which pandas does not unpack.` };
  const options = { compression: name ? pythonString(name) : "None" };
  return { result: "raises", unsure, message: `The file ${what}, but pandas goes by its name.`, options };
}
