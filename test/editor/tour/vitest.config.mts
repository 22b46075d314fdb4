import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

// The tour is too long for npm test.
export default defineConfig({
  test: {
    include: ["test/editor/tour/*.ts"],
    fileParallelism: false,
    testTimeout: 10 * MINUTE,
    hookTimeout: 15 * MINUTE,
  },
});
