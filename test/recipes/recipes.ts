import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { OpenFrame } from "../../engine/server/open-frame";
import { rowsOf, sql } from "../frames/helpers";
import { pythonProgram } from "../setup/python.mjs";
import { SOURCES, WITHOUT_CODE } from "./conditions";

const SEED = Number(process.env.FRAMELENS_SEED ?? 1);
const RECIPES = Number(process.env.FRAMELENS_CASES ?? 12);
const SETTINGS = { sessionZone: "America/New_York", arrow: true };
const UNCHANGED = { dropped: [], filter: null, fraction: 1, categories: false, narrow: false, arrow: true };
const BY_CHANCE = /picks its own rows|sample varies/;
/** Columns that a conversion rounds, strips or garbles unless it is the safe one. */
const FRAGILE = ["n", "ref", "zip", "note"];

/** The dtypes and the cells of the frame that some code ends with. */
const RESULT = `
import pandas as pd
def result(frame):
    types = dict(frame.dtypes)
    cells = frame.to_dict("records") if isinstance(frame, pd.DataFrame) else [row.asDict() for row in frame.collect()]
    def text(cell):
        return None if pd.isna(cell) else str(int(cell) if isinstance(cell, float) else cell)
    return {"types": types, "rows": [{k: text(row[k]) for k in ${JSON.stringify(FRAGILE)} if k in row} for row in cells]}`;

const seed = fc.integer({ min: -9, max: 99 });
const rowSteps = fc.oneof(
  fc.record({ kind: fc.constant("sample"), fraction: fc.constantFrom(0.3, 0.6), seed }).map((step) => [step]),
  fc.record({ kind: fc.constant("split"), weights: fc.constant([2, 1]), seed, keep: fc.nat(1) }).map((step) => [step]),
  fc
    .tuple(fc.constantFrom([], [0], [0, 3]), fc.option(fc.nat(2)))
    .map(([keys, index]) => [
      { kind: "repartition", count: 3, keys },
      ...(index === null ? [] : [{ kind: "partition", index }]),
    ]),
);
const recipes = fc.constantFrom(...Object.keys(SOURCES)).chain((source) =>
  fc.record({
    source: fc.constant(source),
    to: fc.constantFrom("pandas", "pandas", "spark"),
    file: /^(stations|places)/.test(source) ? fc.option(fc.nat(2)) : fc.constant(null),
    steps: fc.array(rowSteps, { maxLength: 2 }).map((steps) => steps.flat()),
    whatIf: fc.record({
      dropped: fc.subarray([1, 2, 4]),
      filter: fc.option(fc.array(fc.constantFrom(...SOURCES[source]), { minLength: 1, maxLength: 2 })),
      fraction: fc.constantFrom(1, 1, 0.5),
      categories: fc.boolean(),
      narrow: fc.boolean(),
    }),
  }),
);

/** Runs the code of every button on real Spark, and compares its rows and values with those on screen. */
export function recipeCode(referee) {
  const folder = join(referee.folder, "recipes");
  const choices = {};
  const conversionTo = (to) => ({ to, schema: "", choices });

  async function open(source, steps = []) {
    const view = new OpenFrame({ frame: await openFrame(join(folder, source)) }, undefined);
    view.profile = async () => referee.profile(SETTINGS);
    await view.takeSteps({ steps, choices }, {});
    return view;
  }

  async function shownRows({ frame }, filter = null) {
    const names = FRAGILE.filter((name) => frame.columns.some((column) => column.name === name));
    const columns = names.map((name) => frame.columns.findIndex((column) => column.name === name));
    const rows = await rowsOf(frame, { columns, filters: filter === null ? [] : [sql(filter)] });
    return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
  }

  const ids = (rows) => rows.map(({ n }) => Number(n)).sort((a, b) => a - b);
  const run = (code, name) => referee.evaluate(`${RESULT}\n${code}`, `result(${name})`, SETTINGS);

  /** Where the code says that Spark or pandas picks its own rows, their number must be near the promised one. */
  async function expectRows(code, name, shown, label, promised = shown.length) {
    const result = await run(code, name).catch((error) => expect.unreachable(`${label}\n${code}\n${error.message}`));
    const count = result.rows.length;
    if (BY_CHANCE.test(code))
      expect.soft(Math.abs(count - promised), `${label}\n${code}`).toBeLessThan(4 * Math.sqrt(count + promised + 1));
    else expect.soft(ids(result.rows), `${label}\n${code}`).toEqual(ids(shown));
    return result;
  }

  beforeAll(() => {
    mkdirSync(folder);
    const script = join(import.meta.dirname, "write_sources.py");
    execFileSync(pythonProgram(referee.environment), [script, String(SEED)], { cwd: folder });
  });

  it.each(["orders.parquet", "marked.tsv", "european.csv"])("keeps the rows of each filter in %s", async (source) => {
    const view = await open(source);
    const conditions = SOURCES[source].filter((each) => source !== "european.csv" || each.includes("price"));
    const [shown, lines] = [{}, []];
    for (const filter of conditions) {
      const request = { conversion: conversionTo("pandas"), whatIf: { ...UNCHANGED, filter } };
      const { code, noCode } = await view.whatIf(request, {});
      expect.soft(noCode, filter).toBeNull();
      if (code === null) continue;
      const where = /^df = df\.where\((.*)\)$/m.exec(code);
      if (lines.length === 0)
        lines.push(code.slice(0, where.index), "from pyspark.sql import functions as F\nkept = {}");
      lines.push(`kept[${JSON.stringify(filter)}] = F.collect_list(F.when(F.expr(${where[1]}), F.col("n")))`);
      shown[filter] = ids(await shownRows(view, filter));
    }
    const kept = "dict(zip(kept, map(sorted, df.agg(*kept.values()).first())))";
    expect(await referee.evaluate(lines.join("\n"), kept, SETTINGS)).toEqual(shown);
  });

  it("offers no code for a filter that Spark cannot match, and says why", async () => {
    const view = await open("orders.parquet");
    for (const filter of WITHOUT_CODE) {
      const answer = await view.whatIf({ conversion: conversionTo("pandas"), whatIf: { ...UNCHANGED, filter } }, {});
      expect([answer.code, typeof answer.noCode, typeof answer.rows], filter).toEqual([null, "string", "number"]);
    }
  });

  it("reads numbers with a decimal comma in pandas, and leaves dates with points alone", async () => {
    const view = await open("european.csv");
    const { report } = await view.forecast({ conversion: conversionTo("spark"), basis: "everyRow" }, {});
    const shown = (await rowsOf(view.frame, { columns: [3, 7] })).map(([price, day]) => [price && Number(price), day]);
    const cells = "[[None if pd.isna(cell) else cell for cell in row] for row in pdf[['price', 'day']].values]";
    for (const code of [report.snippets.conversion, `import pandas as pd\npdf = ${report.snippets.pandasRead}`])
      expect(await referee.evaluate(code, cells, SETTINGS), code).toEqual(shown);
  });

  const RARE_ROWS = { kind: "sample", fraction: 0.02, seed: 1 };
  const FIXED = [
    { source: "stations.parquet", to: "pandas", file: 1, steps: [], whatIf: { filter: ["station = '042'"] } },
    { source: "places.parquet", to: "pandas", file: 0, steps: [], whatIf: {} },
    { source: "orders.parquet", to: "pandas", file: null, steps: [], whatIf: { filter: ["ratio > 1"] } },
    { source: "orders.csv", to: "pandas", file: null, steps: [], whatIf: { filter: ["n > 2"] } },
    { source: "orders.parquet", to: "pandas", file: null, steps: [RARE_ROWS], whatIf: { narrow: true } },
  ];

  it.each([...FIXED, ...fc.sample(recipes, { seed: SEED, numRuns: RECIPES })])(
    "gives what is shown for recipe %# on $source",
    async (recipe) => {
      const { source, to, file } = recipe;
      const label = JSON.stringify(recipe);
      const steps = [...(file === null ? [] : [{ kind: "partition", index: file }]), ...recipe.steps];
      const view = await open(source, steps);
      const [shown, result] = [await shownRows(view), to === "pandas" ? "pdf" : "df"];
      await expectRows((await view.recipe({ steps, choices })).code, "df", shown, label);

      const conversion = conversionTo(to);
      const { report } = await view.forecast({ conversion, basis: "everyRow" }, {});
      const { safeConversion, noCode } = report.snippets;
      const preview = await view.recipe({ steps: [...steps, { kind: "convert", to }], choices });
      if (noCode !== null) {
        expect([to, preview.code, report.snippets.conversion], label).toEqual(["spark", null, null]);
        return;
      }
      if (report.outcome !== "fails") await expectRows(preview.code, result, shown, label);
      const safe = await expectRows(safeConversion, result, shown, label);
      const stored = new Map((await shownRows(await open(source))).map((row) => [row.n, row]));
      expect.soft(safe.rows, `${label}\n${safeConversion}`).toEqual(safe.rows.map(({ n }) => stored.get(n)));
      const fixes = new Set(report.findings.flatMap(({ fix, certain }) => (certain && fix) || []));
      // With no steps, a fix may start from the user's own frame.
      if (steps.length > 0) for (const fix of [...fixes].slice(0, 2)) await expectRows(fix, result, shown, label);

      if (to !== "pandas") return;
      const filter = recipe.whatIf.filter?.map((each) => `(${each})`).join(" or ") ?? null;
      const promised = await view.whatIf({ conversion, whatIf: { ...UNCHANGED, ...recipe.whatIf, filter } }, {});
      expect(promised.noCode, label).toBeNull();
      const { types } = await expectRows(promised.code, "pdf", await shownRows(view, filter), label, promised.rows);
      if (BY_CHANCE.test(promised.code)) return;
      expect
        .soft(types, `${label}\n${promised.code}`)
        .toEqual(Object.fromEntries(promised.columns.map(({ name, pandas }) => [name, pandas])));
    },
  );
}
