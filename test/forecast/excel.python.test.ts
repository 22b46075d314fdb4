import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Facts, keyOf } from "../../engine/forecast/facts/facts";
import { pandasInput } from "../../engine/forecast/read/read";
import { openFrame } from "../../engine/frames/open";
import { formatPandasType } from "../../engine/schema/pandas-type";
import { workspace } from "../frames/helpers";
import { PYTHON_SOURCES } from "../referee/process";
import { NEWEST, OLDEST, pythonProgram } from "../setup/python.mjs";
import { profileWith } from "./check";

const { place } = workspace();

/** The keywords of `pd.read_excel`, their model, and the share of columns whose dtype may be unknown. */
const READS = [
  [{}, {}, 0.07],
  [{ dtype_backend: "numpy_nullable" }, { dtypeBackend: "numpy_nullable" }, 0.65],
  [{ keep_default_na: false, na_values: [""] }, { keepDefaultNa: false, naValues: () => [""] }, 0.07],
] as const;

async function modelled(frame, profile, options) {
  const answers = new Map();
  for (;;) {
    const facts = new Facts((question) => answers.get(keyOf(question)));
    const columns = pandasInput(frame.schema, { facts, profile, options }).columns.map((column) => ({
      name: column.values.column,
      type: formatPandasType(column.type),
      nulls: column.values.missing().count()?.value.rows,
    }));
    const wanted = facts.wanted();
    if (wanted.length === 0) return columns;
    for (const [at, answer] of (await frame.answer(wanted, [])).entries()) answers.set(keyOf(wanted[at]), answer);
  }
}

test.each([
  [OLDEST, 2],
  [NEWEST, 3],
])(
  "every pair of cells gets the name, dtype and nulls that pd.read_excel gives it in %s",
  async (environment, pandas) => {
    const path = place(`pairs ${pandas}.xlsx`);
    const args = [join(PYTHON_SOURCES, "excel_cases.py"), path, ...READS.map(([keywords]) => JSON.stringify(keywords))];
    const real = JSON.parse(execFileSync(pythonProgram(environment), ["-B", ...args], { encoding: "utf8" }));
    const frame = await openFrame(path, { dialect: { skipLines: 0, header: true } });
    for (const [index, [keywords, options, mostUnknown]] of READS.entries()) {
      const { names, types, nulls } = real[index];
      const columns = await modelled(frame, profileWith({ pandas }), options);
      expect(columns.map(({ name }) => name)).toEqual(names);
      const wrong = columns.flatMap((column, at) =>
        column.type === null || (column.type === types[at] && column.nulls === nulls[at])
          ? []
          : `${column.name}: ${column.type} with ${column.nulls} nulls, not ${types[at]} with ${nulls[at]}`,
      );
      expect.soft(wrong, JSON.stringify(keywords)).toEqual([]);
      expect.soft(columns.filter(({ type }) => type === null).length / columns.length).toBeLessThan(mostUnknown);
    }
  },
);
