import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inject, onTestFinished } from "vitest";
import { startDaemon, type Daemon, type DaemonOptions } from "./daemon.ts";
import { checkout } from "./machine.ts";
import type { RealVersion } from "./postgres.ts";
import { Project, type ProjectOptions } from "./project.ts";
import { Stack } from "./stack.ts";
import { startZabbix, type Zabbix } from "./zabbix.ts";

export { versions } from "./postgres.ts";
export { vendorFolder } from "./zabbix.ts";

/** A real Zabbix on a new database, stopped when the test ends. */
export async function newZabbix(version?: RealVersion, php?: Record<string, string>): Promise<Zabbix> {
  const zabbix = await startZabbix(inject("cluster"), version, php);
  onTestFinished(() => zabbix.stop());
  return zabbix;
}

/** `zabbix_server` beside a new Zabbix 7.0, stopped when the test ends. Start it before anything else is written. */
export async function newDaemon(zabbix: Zabbix, options?: DaemonOptions): Promise<Daemon> {
  const daemon = await startDaemon(inject("cluster"), zabbix, options);
  onTestFinished(() => daemon.stop());
  return daemon;
}

/** An empty project for the Pulumi CLI, aimed at `zabbix` and removed when the test ends. */
export function newProject(zabbix: Zabbix, options?: ProjectOptions): Project {
  const project = new Project(zabbix, options);
  onTestFinished(() => project.remove());
  return project;
}

/** The same without the CLI, which makes a command many times cheaper. */
export function newStack(zabbix: Zabbix, options?: ProjectOptions): Stack {
  const stack = new Stack(zabbix, options);
  onTestFinished(() => stack.remove());
  return stack;
}

/** An empty folder, removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** A folder of other people's files beside the checkout, or nothing (said aloud) when it is absent. */
export function sharedFolder(name: string): string | undefined {
  const folder = join(checkout, "../shared", name);
  if (existsSync(folder)) return folder;
  console.warn(`Skipping the tests that read ../shared/${name}: the folder is absent.`);
  return undefined;
}
