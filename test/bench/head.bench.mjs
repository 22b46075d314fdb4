// The last rows of 10 million as a whole process, against pandas reading the file.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { ordersByPyarrow, ordersParquet } from "./data.mjs";
import { medians, timed } from "./measure.mjs";

const ROWS = 10_000_000;
const TO_NANOSECONDS = 'table = table.set_column(4, "placed_at", table[4].cast(pa.timestamp("ns", "Europe/Berlin")))';

export default async function ({ dist, report }) {
  const files = {
    "row groups of 122,880": ordersParquet(ROWS),
    "pyarrow's row groups of a million": ordersByPyarrow("pyarrow.parquet", ROWS, "pq.write_table(table, path)"),
    "the same with zoned nanoseconds": ordersByPyarrow(
      "nanoseconds.parquet",
      ROWS,
      `${TO_NANOSECONDS}\npq.write_table(table, path)`,
    ),
  };
  for (const [name, path] of Object.entries(files)) {
    const [value, pandas] = await medians(
      5,
      () =>
        timed(() =>
          execFileSync(process.execPath, [join(dist, "cli.js"), "head", path, "--offset", String(ROWS - 20), "--json"]),
        ),
      () =>
        timed(() =>
          execFileSync(pythonProgram(NEWEST), [
            "-c",
            "import sys, pandas; print(pandas.read_parquet(sys.argv[1]).tail(20))",
            path,
          ]),
        ),
    );
    report({
      name: `\`head\` of the last rows, ${name}`,
      value,
      peer: { name: "`pd.read_parquet`", value: pandas },
      goal: { mostRatio: 0.1 },
    });
  }
}
