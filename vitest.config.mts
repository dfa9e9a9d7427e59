import { defineConfig } from "vitest/config";

const limits = { testTimeout: 600_000, hookTimeout: 300_000 };
const withPostgres = { ...limits, globalSetup: "test/harness/globalSetup.ts" };

export default defineConfig({
  test: {
    // A test waits on Pulumi, PHP and PostgreSQL in turn, so a worker for each core keeps all busy.
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], ...limits } },
      { test: { name: "server", include: ["test/server/**/*.test.ts"], ...withPostgres } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], ...withPostgres } },
    ],
  },
});
