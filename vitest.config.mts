import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
// A test is over before the JVM's second compiler or its parallel collector would pay off.
const env = { SPARK_SUBMIT_OPTS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
const slow = { env, fileParallelism: false, testTimeout: 10 * MINUTE, hookTimeout: 15 * MINUTE };

const NEED_MORE = "test/**/*.{python,spark,editor}.test.ts";
// These open files with DuckDB or start the built engine.
const ON_FILES = [
  "test/{cli,export,formats,frames,query,server,steps,storage,tables}/**/*.test.ts",
  "test/analysis/{commands,excel,limits,many-files,server}.test.ts",
];
const inNode = { testTimeout: MINUTE, hookTimeout: MINUTE };

// A test's suffix says what it needs: `.python` an interpreter with pandas, `.spark` a JVM too, `.editor` VS Code.
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [NEED_MORE, ...ON_FILES],
          isolate: false,
          ...inNode,
        },
      },
      { test: { name: "files", include: ON_FILES, exclude: [NEED_MORE], ...inNode } },
      ...["python", "spark", "editor"].map((name) => ({
        test: { name, include: [`test/**/*.${name}.test.ts`], ...slow },
      })),
    ],
  },
});
