// Live frames against the calls that a user would write, in the same Python and the same warm session.

import { NEWEST } from "../setup/python.mjs";
import { ordersParquet } from "./data.mjs";
import { medians, timed } from "./measure.mjs";
import { loadSources } from "./sources.mjs";

const ROWS = 10_000_000;

const HAND_WRITTEN = `frame.selectExpr(
    "count(*)", *(f"count({name})" for name in frame.columns),
    *(f"{end}({name})" for name in ["order_id", "parent_id", "quantity", "price", "placed_at"] for end in ["min", "max"]),
    "count_if(isnan(price))", "sum(octet_length(status))", "sum(octet_length(customer))",
).collect()`;

const PANDAS_FRAME = `import numpy as np
ids = np.arange(${ROWS})
words = np.array([f"customer {n}" for n in range(1000)], object)
big = pd.DataFrame({"id": ids, "price": ids / 7, "at": ids.view("M8[s]"), "customer": pd.Series(np.tile(words, ${ROWS / 1000}), dtype=object, copy=False)}, copy=False)`;

function toolsFor(python, { ForecastRunner, resolveProfile }) {
  const screen = (frame) =>
    frame.window({
      view: { filters: [], sort: [] },
      offset: 0,
      limit: 100,
      columns: [...frame.columns.keys()],
      maxCellLength: 500,
    });
  const request = (frame, to) => ({ schema: frame.schema, to, profile: resolveProfile(frame.layers, "UTC") });
  return {
    screen,
    possible: (frame, to) => new ForecastRunner(frame).fromSchema(request(frame, to)),
    async forecast(frame, to) {
      const { report } = await new ForecastRunner(frame).exact(request(frame, to));
      if (!report.settled) throw new Error("The exact forecast left facts open.");
    },
    peer: (code) =>
      python.run(`import time\nstart = time.perf_counter()\n${code}\nanswer = (time.perf_counter() - start) * 1000`),
    /** In MB. Linux counts it in kilobytes, and macOS in bytes. */
    peak: () =>
      python.run(
        'import resource, sys\nanswer = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)',
      ),
  };
}

async function measureSpark(python, { screen, possible, forecast, peer, peak }, report) {
  await python.run(`frame = spark.read.parquet(${JSON.stringify(ordersParquet(ROWS))})`);
  // Each round opens the frame anew, so that nothing is answered from what an earlier one kept.
  const onNew = (act) => async () => {
    const frame = await python.open("frame");
    return timed(() => act(frame));
  };
  const rounds = [
    () => timed(async () => possible(await python.open("frame"), "pandas")),
    onNew(screen),
    () => peer("frame.limit(100).collect()"),
  ];
  await medians(10, ...rounds);
  const [schema, first, collect] = await medians(15, ...rounds);
  report({ name: "schema and possible findings of a Spark frame", value: schema, goal: { most: 200 } });
  report({
    name: "its first rows",
    value: first,
    peer: { name: "`limit(100).collect()`", value: collect },
    goal: { mostRatio: 1.5 },
  });
  const scans = [onNew((frame) => forecast(frame, "pandas")), () => peer(HAND_WRITTEN)];
  await medians(1, ...scans);
  const [whole, aggregate] = await medians(3, ...scans);
  report({
    name: "its full forecast, 10M rows of 8 columns",
    value: whole,
    peer: { name: "one aggregate", value: aggregate },
    goal: { mostRatio: 2 },
  });

  const before = await peak();
  const billion = await python.open(`spark.range(10**9).selectExpr("id", "IF(id % 100 > 0, id / 3, NULL) AS share")`);
  await screen(billion);
  await forecast(billion, "pandas");
  await billion.window({ view: { filters: [], sort: [] }, offset: 999_999_900, limit: 100, columns: [0] });
  report({
    name: "Python's growth for a billion rows: forecast, first and last rows",
    value: (await peak()) - before,
    unit: "MB",
    goal: { most: 100 },
  });
}

async function measurePandas(python, { screen, possible, forecast, peer, peak }, report) {
  await python.run(PANDAS_FRAME);
  const before = await peak();
  const open = async () => {
    const frame = await python.open("big");
    possible(frame, "spark");
    await screen(frame);
  };
  report({ name: "a pandas frame of 10M rows: schema and first rows", value: await timed(open), goal: { most: 300 } });
  const whole = await timed(async () => forecast(await python.open("big"), "spark"));
  const grown = (await peak()) - before;
  report({
    name: "its full forecast",
    value: whole,
    peer: { name: "`memory_usage(deep=True)`", value: await peer("big.memory_usage(deep=True)") },
  });
  const arrays = await python.run("answer = big.memory_usage().sum() / 2**20");
  report({
    name: "Python's growth meanwhile",
    value: grown,
    unit: "MB",
    peer: { name: "the frame's arrays", value: arrays },
    goal: { mostRatio: 0.25 },
  });
}

export default async function ({ dist, report }) {
  const engine = await loadSources(dist, "live", [
    "test/live/python",
    "engine/frames/forecast-runner",
    "engine/forecast/profile",
  ]);
  const parts = [
    ["memory_frames.py", measurePandas],
    ["spark_frames.py", measureSpark],
  ];
  for (const [script, measure] of parts) {
    const python = await engine.startScript(NEWEST, script, { LIVE_CONNECT: false, LIVE_MASTER: "local[2]" });
    try {
      await measure(python, toolsFor(python, engine), report);
    } finally {
      await python.stop();
    }
  }
}
