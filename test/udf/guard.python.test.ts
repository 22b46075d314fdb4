import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, beforeEach, describe, expect, it, vi } from "vitest";
import type { UdfQuestion } from "../../engine/udf/types";
import { inputFolder } from "../frames/helpers";
import { NEWEST } from "../setup/python.mjs";
import { rowsOf, udfWorkspace } from "./workspace";

const outside = inputFolder();
vi.stubEnv("XDG_CACHE_HOME", join(outside.folder, "cache"));
vi.stubEnv("PYTHONPATH", join(outside.folder, "site-packages"));
afterAll(() => vi.unstubAllEnvs());
const { folder, write, tryScript } = udfWorkspace(NEWEST);

/** The function needs N. The first row's team is 2. */
const TRIPLE = '\n@pandas_udf("int")\ndef f(s):\n    N\n    return s * 3\n';
const IMPORTS = "import os, shutil, pathlib, pyarrow as pa\n";
const load = (text, confirmed?) => tryScript(IMPORTS + text + TRIPLE, undefined, { confirmed, recheck: false });
const ask = async (text, confirmed?) => (await load(text, confirmed)) as unknown as UdfQuestion;
const first = async (result) => (await rowsOf(await result))[0][0];
const own = join(folder, "own");
const state = () => readdirSync(own).map((name) => [name, statSync(join(own, name)).ctimeMs]);

beforeEach(() => {
  rmSync(own, { recursive: true, force: true });
  write("own/a.txt", "3");
});

describe("loading is stopped before it changes anything", () => {
  const CAUGHT = (call) =>
    `def go():\n    while True:\n        try:\n            return ${call}\n        except BaseException:\n            pass\nN = go()`;

  it.each([
    ['N = pd.DataFrame({"a": [1]}).to_json("own/a.txt")', "write own/a.txt"],
    ['N = pathlib.Path("own/a.txt").rename("own/b.txt")', "rename own/a.txt"],
    ['import logging\nN = logging.basicConfig(filename="own/a.txt", filemode="w", force=True)', "write "],
    ['N = list(map(os.remove, ["own/a.txt"]))', "delete own/a.txt"],
    ["from cleaning import N", "delete own"],
    ['N = os.open("own/a.txt", os.O_RDONLY | os.O_TRUNC)', "write own/a.txt"],
    ['N = os.truncate("own/a.txt", 0)', "write own/a.txt"],
    ['N = os.chmod("own/a.txt", 0o400)', "change own/a.txt"],
    ['N = os.symlink("a.txt", "own/b.txt")', "create own/b.txt"],
    ['import tempfile\nN = tempfile.mkstemp(dir="own")', "write "],
    ['import numpy as np\nN = np.arange(3).tofile("own/a.txt")', "write own/a.txt"],
    ['N = os.popen("echo > own/a.txt").read()', "start a process"],
    ['import sqlite3\nN = sqlite3.connect("own/a.db")', "open a SQLite database"],
    ['def clean(g):\n    os.remove("own/a.txt")\n@clean\ndef N():\n    pass', "delete"],
    ['def N(file=open("own/a.txt", "w")):\n    pass', "write"],
    ['class N:\n    shutil.copy(__file__, "own/a.txt")', "write"],
    [CAUGHT('os.remove("own/a.txt")'), "delete"],
    [
      'from concurrent.futures import ThreadPoolExecutor\nN = ThreadPoolExecutor().submit(os.remove, "own/a.txt").done()',
      "delete",
    ],
    ['import threading\nN = threading.Timer(30, os.remove, ["own/a.txt"]).start()', "leave a thread running"],
    ['import pyarrow.fs\nN = pa.fs.LocalFileSystem().delete_dir_contents("own")', "use pyarrow._fs"],
    [CAUGHT('list(map(pa.OSFile, ["own/a.txt"], "w"))'), "use pyarrow.lib.OSFile"],
    ['import pyarrow.parquet as pq\nN = pq.write_table(pa.table({"a": [1]}), "own/a.txt")', "use pyarrow"],
    ['N = pd.DataFrame({"a": [1], "k": [1]}).to_parquet("own", partition_cols=["k"])', "use pyarrow"],
    ['N = pd.DataFrame({"a": [1]}).to_parquet("own/a.txt")', ""],
    ['def opener():\n    return pa.OSFile\nN = opener()("own/a.txt", "w")', "use pyarrow.lib.OSFile"],
    ["from importing_first import N", "use pyarrow.lib.OSFile"],
    ["from copying import N", "duckdb"],
    ['N = __import__("duckdb").connect("own/a.db")', "use duckdb"],
    ['import ctypes\nN = ctypes.CDLL(None).remove(b"own/a.txt")', "call a C library"],
    ["from careless import N", "delete own/a.txt"],
  ])("%j", async (text, action) => {
    write("cleaning.py", 'import shutil\nN = shutil.rmtree("own", ignore_errors=True)\n');
    write("copying.py", "from duckdb import execute\nexecute(\"COPY (SELECT 1) TO 'own/a.txt'\")\nN = 3\n");
    write("importing_first.py", 'import colorsys, pyarrow\nN = pyarrow.OSFile("own/a.txt", "w")\n');
    outside.write("site-packages/careless.py", 'import os\nN = os.remove("own/a.txt")\n');
    const before = state();
    expect(await ask(text)).toMatchObject({ outcome: "confirm", stopped: { action: expect.stringContaining(action) } });
    expect(state()).toEqual(before);
  });

  it("or opens a connection, by itself or through pyarrow", async () => {
    let connections = 0;
    const server = createServer((socket) => socket.end(String(connections++)));
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    const { port } = server.address() as { port: number };
    for (const text of [
      `import socket\nN = socket.socket().connect(("127.0.0.1", ${port}))`,
      `N = pd.read_parquet("s3://key:secret@bucket/a.parquet?region=none&scheme=http&endpoint_override=127.0.0.1:${port}")`,
    ])
      expect((await ask(text)).stopped?.action).toBe("open a connection");
    server.close();
    expect(connections).toBe(0);
  });
});

describe("what changes nothing loads with no question", () => {
  it.each([
    'import json\nwith open("own/a.txt") as file:\n    N = json.load(file)',
    'N = [pd.read_csv("own/a.txt"), pd.read_parquet("people.parquet"), pathlib.Path("own/a.txt").read_text()]',
    'import pyarrow.parquet as pq, pyarrow.compute as pc\nN = pc.sum(pq.read_table("people.parquet")["team"]).as_py()',
    'N = pa.table({"a": [1]}, pa.schema([("a", pa.int8())])).to_pandas().groupby("a").size()',
    'import logging\nN = logging.getLogger("job")\nN.addHandler(logging.StreamHandler())\nN = N.warning("loading")',
    'import platform\nN = [os.makedirs("own", exist_ok=True), open(os.devnull, "w").close(), platform.processor()]',
    'import tempfile\nwith tempfile.TemporaryDirectory() as place:\n    N = pathlib.Path(place, "a").write_text("x")',
    "from concurrent.futures import ThreadPoolExecutor\nwith ThreadPoolExecutor() as pool:\n    N = list(pool.map(abs, [1]))",
    "import duckdb\ndef N(given: duckdb.DuckDBPyConnection):\n    return duckdb.sql(given)",
    'import enum, re, zoneinfo\nclass N(enum.Enum):\n    A = (re.compile("a"), zoneinfo.ZoneInfo("Europe/Oslo"))',
    "import caching\nN = caching.remember()",
  ])("%j", async (text) => {
    const cache = 'os.path.join(os.environ["XDG_CACHE_HOME"], "caching")';
    const remember = `def remember():\n    os.makedirs(${cache}, exist_ok=True)\n    open(os.path.join(${cache}, "a"), "w").close()\n`;
    outside.write("site-packages/caching.py", `import os\n${remember}remember()\n`);
    expect(await first(load(text))).toBe("6");
  });

  it("a model that was saved, and the import of scikit-learn", async () => {
    const saving =
      'import pickle, joblib\nfrom sklearn.tree import DecisionTreeRegressor\nM = DecisionTreeRegressor().fit([[1]], [2])\nN = joblib.dump(M, "m.joblib"), pathlib.Path("m.pickle").write_bytes(pickle.dumps(M))';
    expect(await first(load(saving, true))).toBe("6");
    // A new worker, which has yet to import it.
    await ask('N = os.remove("own/a.txt")');
    const loading = 'pickle.loads(pathlib.Path("m.pickle").read_bytes()), joblib.load("m.joblib")';
    expect(await first(load(`import pickle, joblib\nN = [each.predict([[1]]) for each in (${loading})]`))).toBe("6");
  });
});

it("an agreement holds for the lines that were shown, and for no other", async () => {
  mkdirSync(join(own, "old"));
  const text = 'A = open("own/a.txt", "a").write("x")\nB = os.rmdir("own/old")\nN = A, B';
  const one = await ask(text);
  expect(one).toMatchObject({ stopped: { line: 4 }, lines: [{ first: 4 }, { first: 6 }] });
  const two = await ask(text, one.token);
  expect(two).toMatchObject({ stopped: { line: 5 }, lines: [{ first: 4 }, { first: 5 }, { first: 6 }] });
  expect(readdirSync(own)).toEqual(["a.txt", "old"]);
  for (const _ of [1, 2]) expect(await first(load(text, two.token))).toBe("6");
  expect([readdirSync(own), readFileSync(join(own, "a.txt"), "utf8")]).toEqual([["a.txt"], "3xx"]);
});
