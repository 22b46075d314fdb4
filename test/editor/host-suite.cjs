// Runs inside VS Code's extension host, on a throw-away copy of examples/: in code-server, and on the desktop.

const assert = require("node:assert/strict");
const { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { commands, extensions, Uri, ViewColumn, window, workspace } = require("vscode");

const PATIENCE_MILLISECONDS = 60_000;

const extension = extensions.getExtension("framelens.framelens");
const pathOf = (...names) => join(workspace.workspaceFolders[0].uri.fsPath, ...names);
const viewOf = (name) => extension.exports.views().find(({ path }) => path === pathOf(name));
const activeEditor = () => window.tabGroups.activeTabGroup.activeTab?.input?.viewType;

async function until(what, holds) {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!holds()) {
    if (Date.now() > deadline) assert.fail(`Never ${what}: ${JSON.stringify(extension.exports.views())}`);
    await sleep(25);
  }
}

/** The columns that the view's page was given, or the sentence that it was given in their place. */
async function outcomeOf(name, times = 1) {
  await until(`opened ${name}`, () => viewOf(name)?.opened >= times);
  return viewOf(name).outcome;
}

async function inspect(name) {
  await commands.executeCommand("framelens.inspect", Uri.file(pathOf(name)));
  return outcomeOf(name);
}

async function killEngine() {
  const killed = extension.exports.engineProcessId();
  process.kill(killed, "SIGKILL");
  await until("restarted", () => ![killed, undefined].includes(extension.exports.engineProcessId()));
}

const TESTS = {
  async "activation starts no engine"() {
    await extension.activate();
    await sleep(300);
    assert.equal(extension.exports.engineProcessId(), undefined);
  },

  async "Parquet and Arrow open in the inspector by default, and text does not"() {
    for (const [name, first] of [
      ["orders.parquet", "order_id"],
      ["stock.arrow", "shelf"],
    ]) {
      await commands.executeCommand("vscode.open", Uri.file(pathOf(name)));
      assert.equal((await outcomeOf(name))[0], first);
    }
    await commands.executeCommand("vscode.open", Uri.file(pathOf("customers.csv")));
    await until("showed text", () => window.activeTextEditor?.document.uri.fsPath === pathOf("customers.csv"));
    await commands.executeCommand("framelens.inspect");
    assert.equal((await outcomeOf("customers.csv"))[0], "customer_id");
    assert.equal(activeEditor(), "framelens.textInspector");
  },

  async "JSON Lines, a folder, and a name that looks like a pattern open by command"() {
    assert.equal((await inspect("events.jsonl"))[0], "event_id");
    assert.deepEqual(await inspect("readings"), ["taken_at", "celsius", "station"]);
    const odd = "a [1] {b} 'c' & ü.PARQUET";
    copyFileSync(pathOf("orders.parquet"), pathOf(odd));
    assert.equal((await inspect(odd))[0], "order_id");
  },

  async "a missing, empty, truncated or foreign file gets one sentence that names it"() {
    writeFileSync(pathOf("empty.parquet"), "");
    writeFileSync(pathOf("cut.parquet"), readFileSync(pathOf("orders.parquet")).subarray(0, 5000));
    writeFileSync(pathOf("foreign.parquet"), "%PDF-1.7\n".repeat(20));
    for (const name of ["missing.parquet", "empty.parquet", "cut.parquet", "foreign.parquet"]) {
      assert.match(await inspect(name), new RegExp(`^Cannot read .*${name}: [^\\n]+\\.$`));
    }
  },

  async "a view follows its file as it is replaced, deleted and written again"() {
    const name = "live [x].csv";
    const shows = (wanted) => until(`showed ${wanted}`, () => wanted.test(String(viewOf(name).outcome)));
    writeFileSync(pathOf(name), "a,b\n1,2\n");
    await inspect(name);
    writeFileSync(pathOf("next.tmp"), "c,d\n3,4\n");
    renameSync(pathOf("next.tmp"), pathOf(name));
    await shows(/^c,d$/);
    rmSync(pathOf(name));
    await shows(/no such file/);
    writeFileSync(pathOf(name), "e,f\n5,6\n");
    await shows(/^e,f$/);
  },

  async "a folder's view reloads for a new file deep inside it"() {
    await inspect("readings");
    copyFileSync(
      pathOf("readings", "station=007", "data_0.parquet"),
      pathOf("readings", "station=007", "data_1.parquet"),
    );
    assert.equal((await outcomeOf("readings", 2)).length, 3);
  },

  async "twenty views share one engine, and each recovers from its death when it is shown"() {
    mkdirSync(pathOf("many"));
    const names = Array.from({ length: 20 }, (_, place) => join("many", `${place}.csv`));
    const engine = extension.exports.engineProcessId();
    for (const [place, name] of names.entries()) {
      writeFileSync(pathOf(name), `id,column_${place}\n1,2\n`);
      assert.deepEqual(await inspect(name), ["id", `column_${place}`]);
    }
    assert.equal(extension.exports.engineProcessId(), engine);
    await killEngine();
    assert.deepEqual(await outcomeOf(names[19], 2), ["id", "column_19"]);
    assert.equal(viewOf(names[0]).opened, 1);
    await commands.executeCommand(
      "vscode.openWith",
      Uri.file(pathOf(names[0])),
      "framelens.textInspector",
      ViewColumn.One,
    );
    assert.deepEqual(await outcomeOf(names[0], 2), ["id", "column_0"]);
  },

  async "an engine that keeps dying is left dead, until a file is opened"() {
    await inspect("orders.parquet");
    const isLost = () => /engine stopped/.test(viewOf("orders.parquet").outcome);
    while (!isLost()) {
      const { opened } = viewOf("orders.parquet");
      process.kill(extension.exports.engineProcessId(), "SIGKILL");
      await until("recovered or gave up", () => isLost() || viewOf("orders.parquet").opened > opened);
    }
    assert.equal((await inspect("stock.arrow"))[0], "shelf");
  },
};

exports.run = async () => {
  const failed = [];
  for (const [title, test] of Object.entries(TESTS)) {
    try {
      await test();
      await commands.executeCommand("workbench.action.closeAllEditors");
      await until("closed every view", () => extension.exports.views().length === 0);
      console.log(`passed: ${title}`);
    } catch (error) {
      failed.push(`${title}\n${error.stack}`);
      await commands.executeCommand("workbench.action.closeAllEditors");
    }
  }
  if (failed.length > 0) throw new Error(failed.join("\n\n"));
  console.log(`All ${Object.keys(TESTS).length} tests passed.`);
};
