import { defineConfig } from "vitest/config";

const withZabbix = {
  globalSetup: "test/harness/globalSetup.ts",
  // The files of a worker share its loaded modules and its waiting engine.
  isolate: false,
  testTimeout: 600_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    // A test waits on Pulumi, PHP and PostgreSQL in turn, so a worker for each core keeps all busy.
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], testTimeout: 600_000 } },
      { test: { name: "server", include: ["test/server/**/*.test.ts"], ...withZabbix } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], ...withZabbix } },
    ],
  },
});
