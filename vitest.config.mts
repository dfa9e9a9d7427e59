import { availableParallelism } from "node:os";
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
    // Tests also wait for daemons, retries and timeouts, so it takes spare workers to keep the cores busy.
    // More than eight could use up PostgreSQL's connections.
    maxWorkers: Math.min(availableParallelism() + 2, 8),
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], testTimeout: 600_000 } },
      { test: { name: "server", include: ["test/server/**/*.test.ts"], ...withZabbix } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], ...withZabbix } },
    ],
  },
});
