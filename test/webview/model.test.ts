import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { Inspector } from "../../webview/model/inspector";
import { BLOCK_ROWS } from "../../webview/model/rows";

const COLUMNS = [
  { name: "a", kind: "number" },
  { name: "b", kind: "text" },
];

/** An inspector whose requests wait to be answered, in any order, and are answered even after they were cancelled. */
async function start() {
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
  const open = (columns = COLUMNS) => answer(take("open"), { origin: "parquet", columns, bytes: 1, dialect: null });
  const frame = () => inspector.frame.value;
  const rows = () => frame().rows.value;
  const look = (firstRow) => rows().look({ firstRow, rowCount: 20, columns: [0], nearColumns: [0, 1] });
  await open();
  return { inspector, hear, waiting, take, answer, answerWindow, open, frame, rows, look };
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
    expect([view.rows().failure.value, view.waiting("window")]).toEqual(["damaged", []]);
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
    expect([scan.params.exact, scan.work.signal.aborted]).toEqual([true, true]);
    expect(view.frame().forecasts.report.value.settled).toBe(false);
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
