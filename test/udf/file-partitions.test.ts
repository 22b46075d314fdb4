import { expect, it } from "vitest";
import { filePartitions } from "../../engine/udf/file-partitions";

const MB = 2 ** 20;

function packed(sizes: number[], parallelism: number): string[][] {
  const files = sizes.map((size, index) => ({
    piece: { path: `f${index}`, format: "parquet" as const },
    bytes: size * MB,
  }));
  return filePartitions(files, parallelism).map((pieces) =>
    pieces.map(({ path, range }) => `${path}${range ? ` ${range.map((end) => end / MB).join("-")}` : ""}`),
  );
}

it("packs small files, the largest first, at a cost for opening each", () => {
  expect(packed([1, 3, 2], 1)).toEqual([["f1", "f2", "f0"]]);
  expect(packed([1, 3, 2], 2)).toEqual([["f1", "f2"], ["f0"]]);
  expect(packed([1, 3, 2], 8)).toEqual([["f1"], ["f2"], ["f0"]]);
});

it("splits a large file among the cores, and at 128 MB", () => {
  expect(packed([20], 2)).toEqual([["f0 0-12"], ["f0 12-20"]]);
  expect(packed([300], 1)).toEqual([["f0 0-128"], ["f0 128-256"], ["f0 256-300"]]);
});
