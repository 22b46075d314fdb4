import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

// Every version of Spark, and every function on every type, is too long for npm test.
export default defineConfig({
  test: {
    include: ["test/analysis/spark/*.{spark.test,long}.ts"],
    env: { FRAMELENS_ALL_VERSIONS: "1" },
    fileParallelism: false,
    maxConcurrency: 2,
    testTimeout: 60 * MINUTE,
    hookTimeout: 60 * MINUTE,
  },
});
