import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";

const NAMES = ["zip", "place", "id"];
const ROWS = [
  ["00501", 'café "Straße"', "9007199254740993"],
  ["10001", "NA", null],
  ["00042", "two\nlines; 5 €", "7"],
];

function table(delimiter, rows = [NAMES, ...ROWS], ending = "\n") {
  const cell = (text) => (/["\n;]/.test(text ?? "") ? `"${text.replaceAll('"', '""')}"` : (text ?? ""));
  return rows.map((row) => row.map(cell).join(delimiter) + ending).join("");
}

const FILES = {
  "plain [1].csv": table(","),
  "marked.csv": `\ufeff${table(",", undefined, "\r\n")}`,
  "western.csv": Buffer.from(table(";").replace("€", "\x80"), "latin1"),
  "wide.tsv": Buffer.from(`\ufeff${table("\t")}`, "utf16le"),
  "titled.csv": `Orders of the year\n\n${table(",")}`,
  "declared.csv": Buffer.from(`sep=;\n${table(";").replace("€", "\x80")}`, "latin1"),
  "titled and packed.csv.gz": gzipSync(`Orders\r\n${table(",", undefined, "\r\n")}`),
  "packed.csv.gz": gzipSync(table(",")),
  "empty rows.csv": table(",", [NAMES, ROWS[0], [], ROWS[1], ROWS[2], []]),
};

/** The `spark.read` and `pd.read_csv` calls that the inspector gives must read every cell as it is stored. */
export function readCalls(referee) {
  it.each(Object.keys(FILES))("%s", async (name) => {
    const path = join(referee.folder, name);
    writeFileSync(path, FILES[name]);
    const frame = await openFrame(path);
    const { report } = await new ForecastRunner(frame).exact({
      schema: frame.schema,
      to: "pandas",
      profile: referee.profile(),
    });
    const { sparkRead, pandasRead } = report.snippets;
    const asText = (rows) => `[[None if pd.isna(cell) else str(cell) for cell in row] for row in ${rows}]`;
    const read = (snippet, variable) =>
      `import pandas as pd\n${snippet.replace(/^(?=(spark\.read|pd\.read))/m, `${variable} = `)}`;
    expect
      .soft(await referee.evaluate(read(sparkRead, "df"), asText("[df.columns, *df.collect()]")), sparkRead)
      .toEqual([NAMES, ...ROWS]);
    expect
      .soft(
        await referee.evaluate(read(pandasRead, "pdf"), asText("[pdf.columns, *pdf.astype(object).values]")),
        pandasRead,
      )
      .toEqual([NAMES, ...ROWS]);
  });
}
