import { spawn } from "node:child_process";
import { createServer, type AddressInfo } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";

export const checkout = join(import.meta.dirname, "../..");

export const cache =
  process.env.PULUMI_ZABBIX_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pulumi-zabbix");

/** The user's environment, less whatever could aim a test at their own Zabbix, database or Pulumi account. */
export function cleanEnvironment(): NodeJS.ProcessEnv {
  const own = /^(ZABBIX_|ZBX_|PULUMI_|PG|NODE_OPTIONS$|(https?|all|no)_proxy$)/i;
  const kept = Object.entries(process.env).filter(([name]) => !own.test(name));
  return { ...Object.fromEntries(kept), PATH: `${join(cache, "bin")}:${process.env.PATH}` };
}

export interface Finished {
  code: number | null;
  stdout: string;
  /** Standard output and standard error together. */
  output: string;
}

export interface RunOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  uid?: number;
  gid?: number;
  /** Aborting kills the command and its children at once. */
  signal?: AbortSignal;
}

export function run(command: string, args: string[], { signal, ...options }: RunOptions = {}): Promise<Finished> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      env: cleanEnvironment(),
      ...options,
      detached: signal !== undefined,
      stdio: ["ignore", "pipe", "pipe"],
    });
    signal?.addEventListener("abort", () => process.kill(-child.pid!, "SIGKILL"));
    let stdout = "";
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      stdout += text;
      output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => (output += text));
    child.on("error", reject).on("close", (code) => resolve({ code, stdout, output }));
  });
}

export async function mustRun(command: string, args: string[], options?: RunOptions): Promise<string> {
  const { code, stdout, output } = await run(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${code}:\n${output}`);
  return stdout;
}

export function freePort(): Promise<number> {
  return new Promise((resolve) => {
    const probe = createServer().listen(0, "127.0.0.1", () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}
