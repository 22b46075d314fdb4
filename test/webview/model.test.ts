import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { Inspector } from "../../webview/model/inspector";
import { BLOCK_ROWS } from "../../webview/model/rows";

const COLUMNS = [
  { name: "a", kind: "number" },
  { name: "b", kind: "text" },
];

/** An inspector whose requests wait to be answered, in any order, and are answered even after they were cancelled. */
async function start(info = {}) {
  const requests = [];
  let hear: (event: unknown) => void;
  const ask = (name, params, work) =>
    new Promise((resolve, reject) => requests.push({ name, params, work, resolve, reject }));
  const listen = (listener) => {
    hear = listener;
  };
  const inspector = new Inspector({ ask, listen, saved: undefined, save() {} }, "x.parquet");
  const waiting = (name) => requests.filter((request) => request.name === name);
  const take = (name) => requests.splice(requests.indexOf(waiting(name)[0] ?? expect.fail(`No ${name} request`)), 1)[0];
  const answer = async (request, result) => {
    request.resolve(result);
    await turn();
  };
  const answerWindow = (request, mark, total = 1e9) => {
    const { offset, limit, columns } = request.params;
    const rowNumbers = Array.from({ length: Math.min(limit, total - offset) }, (_, row) => offset + row);
    return answer(request, { rowNumbers, rows: rowNumbers.map((row) => columns.map(() => `${mark}${row}`)) });
  };
  const open = (columns = COLUMNS) =>
    answer(take("open"), {
      origin: "parquet",
      columns,
      bytes: 1,
      dialect: null,
      directions: ["pandas", "spark"],
      ...info,
    });
  const frame = () => inspector.frame.value;
  const rows = () => frame().rows.value;
  const look = (firstRow) => rows().look({ firstRow, rowCount: 20, columns: [0], nearColumns: [0, 1] });
  await open();
  return { inspector, hear, requests, waiting, take, answer, answerWindow, open, frame, rows, look };
}

const forecast = (id, settled) => ({ id, report: { settled, columns: [], findings: [] } });

describe("rows", () => {
  test("come before any statistics", async () => {
    const view = await start();
    view.look(0);
    expect([...view.waiting("forecast"), ...view.waiting("rowCount"), ...view.waiting("partitions")]).toEqual([]);
    await view.answerWindow(view.take("window"), "");
    expect(view.waiting("forecast")).toHaveLength(1);
    expect(view.rows().cell(3, 1)).toBe("3");
  });

  test("that arrive after the sort changed are never shown", async () => {
    const view = await start();
    view.look(0);
    const unsorted = view.take("window");
    view.frame().grid.sortBy(0, true, false);
    view.look(0);
    const sorted = view.take("window");
    expect(unsorted.work.signal.aborted).toBe(true);
    await view.answerWindow(unsorted, "old");
    expect(view.rows().cell(0, 0)).toBeUndefined();
    await view.answerWindow(sorted, "new");
    expect(view.rows().cell(0, 0)).toBe("new0");
  });

  test("are asked for where the scrolling stopped, not where it passed", async () => {
    const view = await start();
    for (let step = 0; step <= 100; step++) view.look(step * 1000 * BLOCK_ROWS);
    await view.answerWindow(view.take("window"), "");
    expect(view.waiting("window").map(({ params }) => params.offset)).toEqual([100_000 * BLOCK_ROWS]);
  });

  test("need no count where the first window holds them all", async () => {
    const view = await start();
    view.look(0);
    await view.answerWindow(view.take("window"), "", 7);
    expect(view.rows().count.value).toEqual({ rows: 7, final: true });
    expect(view.waiting("rowCount")).toEqual([]);
  });

  test("that cannot be read are not asked for again, and do not keep others from being shown", async () => {
    const view = await start();
    view.look(0);
    view.take("window").reject(new Error("damaged"));
    await turn();
    expect([view.rows().failure.value.message, view.waiting("window")]).toEqual(["damaged", []]);
    view.look(5000);
    await view.answerWindow(view.take("window"), "");
    expect([view.rows().failure.value, view.rows().cell(5000, 0)]).toEqual([undefined, "5000"]);
  });

  test("far behind are let go", async () => {
    const view = await start();
    for (let block = 0; block < 40; block++) {
      view.look(block * BLOCK_ROWS + 50);
      await view.answerWindow(view.take("window"), "");
    }
    expect([view.rows().cell(0, 0), view.rows().cell(39 * BLOCK_ROWS, 0)]).toEqual([undefined, `${39 * BLOCK_ROWS}`]);
  });
});

describe("forecasts", () => {
  async function withProvisional() {
    const view = await start();
    view.look(0);
    await view.answerWindow(view.take("window"), "", 2);
    await view.answer(view.take("forecast"), forecast(1, false));
    return view;
  }

  test("of another conversion mark no cell and replace no report", async () => {
    const view = await withProvisional();
    const [scan, marks] = [view.take("forecast"), view.take("changes")];
    view.inspector.to.value = "spark";
    await view.answer(view.take("forecast"), forecast(2, true));
    await view.answer(scan, forecast(3, true));
    await view.answer(marks, [[{ code: "old" }], []]);
    expect([view.frame().forecasts.currentId.value, view.rows().change(0, 0)]).toEqual([2, undefined]);
    await view.answer(view.take("changes"), [[{ code: "new" }], []]);
    expect(view.rows().change(0, 0).code).toBe("new");
  });

  test("stay provisional when the scan is cancelled", async () => {
    const view = await withProvisional();
    const scan = view.take("forecast");
    view.frame().forecasts.scan.cancel();
    expect([scan.params.basis, scan.work.signal.aborted]).toEqual(["everyRow", true]);
    expect(view.frame().forecasts.report.value.settled).toBe(false);
  });
});

describe("a frame in Spark", () => {
  const SPARK = { origin: "spark", metered: true, directions: ["pandas"] };
  const asked = (view) => view.requests.map(({ name, params }) => params?.basis ?? name).sort();

  async function withFirstRows() {
    const view = await start(SPARK);
    expect(asked(view)).toEqual(["profile", "reading", "schema"]);
    await view.answer(view.take("forecast"), forecast(1, false));
    view.look(0);
    view.frame().sketches.want([0]);
    await view.answerWindow(view.take("window"), "");
    expect(view.waiting("forecast")[0].params.basis).toBe("firstRows");
    await view.answer(view.take("forecast"), forecast(2, false));
    return view;
  }

  test("is asked for nothing but its first rows, whatever the profile", async () => {
    const view = await withFirstRows();
    view.inspector.choices.value = { arrow: false };
    for (const id of [3, 4]) await view.answer(view.take("forecast"), forecast(id, false));
    expect([...new Set(asked(view))]).toEqual(["changes", "profile", "reading"]);
  });

  test("stays provisional after a sample, whose count then serves the grid", async () => {
    const view = await withFirstRows();
    void view.frame().forecasts.startScan("sample");
    const sampled = forecast(3, false);
    await view.answer(view.take("forecast"), { ...sampled, report: { ...sampled.report, rows: 5000 }, bounds: {} });
    expect([view.frame().forecasts.final.value, view.rows().count.value]).toEqual([false, { rows: 5000, final: true }]);
    expect([view.waiting("sketches").length, view.waiting("rowCount").length]).toEqual([1, 0]);
  });

  test("keeps its types when its first rows are cancelled, and reads them on request", async () => {
    const view = await start(SPARK);
    await view.answer(view.take("forecast"), forecast(1, false));
    view.look(0);
    const jobs = [view.take("window"), view.take("forecast")];
    view.frame().stopReading();
    expect(jobs.map(({ work }) => work.signal.aborted)).toEqual([true, true]);
    for (const job of jobs) job.reject(new Error("aborted"));
    await turn();
    expect([view.waiting("window"), view.frame().forecasts.currentId.value]).toEqual([[], 1]);
    view.rows().retry();
    await view.answerWindow(view.take("window"), "");
    expect(view.rows().cell(0, 0)).toBe("0");
  });

  test("that streams is asked only what its schema tells", async () => {
    const view = await start({ ...SPARK, streaming: true });
    await view.answer(view.take("forecast"), forecast(1, false));
    expect([asked(view), view.inspector.tab.value]).toEqual([["profile", "reading"], "types"]);
  });
});

test("a pandas frame has its index on the left, and each missing value by its own name", async () => {
  const view = await start({ columns: [...COLUMNS, { name: "i", kind: "text", index: true }], directions: ["spark"] });
  view.look(0);
  const missing = [
    ["NaN", "None"],
    [null, "NA"],
    [null, "NaT"],
  ];
  await view.answer(view.take("window"), {
    rowNumbers: [0, 1, 2],
    rows: [
      ["NaN", null],
      ["1", null],
      ["2", null],
    ],
    missing,
  });
  expect(view.frame().grid.layout.order.value).toEqual([2, 0, 1]);
  expect([0, 1, 2].map((row) => view.rows().shown(row, 1).missing)).toEqual(["None", "<NA>", "NaT"]);
  expect(view.take("forecast").params.conversion.to).toBe("spark");
});

describe("steps", () => {
  const SAMPLE = { kind: "sample", fraction: 0.5, seed: 1 };

  test.each([
    ["are taken again after a reload", COLUMNS, [[SAMPLE]]],
    ["are dropped where the columns have changed", COLUMNS.toReversed(), []],
  ])("%s", async (_title, columns, steps) => {
    const view = await start();
    void view.inspector.addStep(SAMPLE);
    expect([view.take("steps").params.steps, view.waiting("open")]).toEqual([[SAMPLE], []]);
    view.hear({ type: "reload" });
    await view.open(columns);
    expect(view.waiting("steps").map(({ params }) => params.steps)).toEqual(steps);
  });

  test("a preview shows no cell of the source while it waits", async () => {
    const view = await start();
    view.inspector.preview(true);
    view.look(0);
    await view.answerWindow(view.take("window"), "", 1);
    await view.answer(view.take("forecast"), forecast(1, true));
    expect(view.rows().shown(0, 0).cell).toBeUndefined();
    await view.answer(view.take("changes"), [[null], [null]]);
    await view.answer(view.take("preview"), [[{ text: "0.0", missing: false }], [{ text: "NaT", missing: true }]]);
    expect([view.rows().shown(0, 0).cell, view.rows().shown(0, 1).missing]).toEqual(["0.0", "NaT"]);
    await view.inspector.undoStep();
    expect(view.rows().shown(0, 0).cell).toBe("0");
  });
});

describe("a reload", () => {
  test.each([
    ["keeps the sort for the same columns", COLUMNS, [{ column: 1, descending: true }]],
    ["drops it for others", COLUMNS.toReversed(), []],
  ])("%s", async (_title, columns, sort) => {
    const view = await start();
    view.frame().grid.sortBy(1, true, false);
    view.look(0);
    const before = view.take("window");
    view.hear({ type: "reload" });
    expect([before.work.signal.aborted, view.frame()]).toEqual([true, undefined]);
    await view.open(columns);
    expect(view.rows().view.sort).toEqual(sort);
  });
});
