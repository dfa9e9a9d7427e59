import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { Refusal } from "../sdk/core/refusal";
import type { StateResource } from "./lifecycle/holders";

/** Milliseconds that the Pulumi CLI may take. */
const timeout = 300_000;

/** A provider runs in the program's folder, and the address of a backend may be relative to the project's. */
function projectFolder(): string {
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    if (["yaml", "yml", "json"].some((extension) => existsSync(join(folder, `Pulumi.${extension}`)))) return folder;
  }
  return process.cwd();
}

/** What a command of the Pulumi CLI prints, as JSON. */
async function pulumi<Result>(...args: string[]): Promise<Result> {
  const { execFile } = require("node:child_process") as typeof import("node:child_process");
  const env = { ...process.env, PULUMI_SKIP_UPDATE_CHECK: "true" };
  const options = { cwd: projectFolder(), env, timeout, maxBuffer: Infinity };
  const command = `\`pulumi ${args.join(" ")}\``;
  const { stdout } = await promisify(execFile)("pulumi", [...args, "--non-interactive"], options).catch(
    ({ code, stderr }: { code?: unknown; stderr?: string }) => {
      if (code === "ENOENT") throw new Refusal("the command `pulumi` is not on the PATH");
      const lastLine = stderr?.trim().split("\n").at(-1);
      throw new Refusal(`${command} failed${lastLine ? ` with ${lastLine}` : ""}`);
    },
  );
  try {
    return JSON.parse(stdout) as Result;
  } catch {
    throw new Refusal(`${command} printed no JSON`);
  }
}

async function exported(stack: string): Promise<StateResource[]> {
  type Export = { deployment?: { resources?: StateResource[] } };
  return (await pulumi<Export>("stack", "export", `--stack=${stack}`)).deployment?.resources ?? [];
}

/** The state of the stack that has this resource, under any name that the backend lists for it. */
async function amongListed(urn: string, project: string, stack: string): Promise<StateResource[] | undefined> {
  const listed = await pulumi<{ name: string }[]>("stack", "ls", `--project=${project}`, "--json");
  for (const { name } of listed.filter((it) => it.name.endsWith(`/${stack}`))) {
    const state = await exported(name);
    if (state.some((it) => it.urn === urn)) return state;
  }
  return undefined;
}

/**
 * The resources in the state of the stack that a URN belongs to, with their secrets still encrypted. The engine tells a
 * provider nothing of those that a run leaves out, so this asks the CLI, which reads a state also while it is locked.
 */
export async function readStackState(urn: string): Promise<StateResource[]> {
  const [stack = "", project = ""] = urn.slice("urn:pulumi:".length).split("::");
  const byShortName = exported(stack);
  const found = await byShortName.catch(() => []);
  if (found.some((it) => it.urn === urn)) return found;
  // A URN names no organization, and the short name may be that of another's stack, or of none.
  return (await amongListed(urn, project, stack).catch(() => undefined)) ?? byShortName;
}
