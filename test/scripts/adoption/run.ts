import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, run, type Finished } from "../../harness/machine.ts";
import type { Project } from "../../harness/project.ts";
import { isWrite } from "../../harness/relay.ts";

/** Pulls into the project's own folder. Fails if anything is left out or written to Zabbix. */
export async function pull(project: Project, ...options: string[]): Promise<Finished> {
  const { calls } = project.zabbix.relay;
  const before = calls.length;
  const finished = await project.cli("pull", "--out", ".", "--force", ...options);
  if (finished.code !== 0) throw new Error(`pull failed:\n${finished.output}`);
  if (calls.slice(before).some(isWrite)) throw new Error("pull wrote to Zabbix.");
  return finished;
}

/** What `tsc` says of a project, as its own tsconfig.json has it; nothing when it passes. */
export async function typeErrors(project: Project): Promise<string> {
  const tsc = join(checkout, "node_modules/typescript/bin/tsc");
  const { code, output } = await run(process.execPath, [tsc, "--noUnusedLocals"], { cwd: project.folder });
  return code === 0 ? "" : output || `tsc ended with ${code}`;
}

/** Loads the pulled credentials, and lets the stack adopt. */
export async function prepare(project: Project): Promise<void> {
  project.env.ZABBIX_ADOPT = "true";
  const file = project.path("secrets.json");
  if (existsSync(file)) await project.succeeds("config", "set-all", "--json", readFileSync(file, "utf8"));
}
