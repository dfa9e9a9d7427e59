import type { TestProject } from "vitest/node";
import { startCluster, stopCluster, type Cluster } from "./postgres.ts";

declare module "vitest" {
  interface ProvidedContext {
    cluster: Cluster;
  }
}

export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const cluster = await startCluster();
  project.provide("cluster", cluster);
  return () => stopCluster(cluster);
}
