import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/harness/globalSetup.ts",
    // A test waits on Pulumi, PHP and PostgreSQL in turn, so a worker for each core keeps all busy.
    maxWorkers: "100%",
    testTimeout: 600_000,
    hookTimeout: 300_000,
  },
});
