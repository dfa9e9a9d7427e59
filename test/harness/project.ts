import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cache, checkout, cleanEnvironment, run, type Finished } from "./machine.ts";
import { isWrite, type Call, type Json } from "./relay.ts";
import type { Zabbix } from "./zabbix.ts";

export interface Outcome extends Finished {
  /** The lines of the JSON report. */
  report: Json[];
  /** What the run sent to Zabbix, and the writes among it. */
  calls: Call[];
  writes: Call[];
}

export interface ProjectOptions {
  /** With `false` the project starts with no packages, for a test that installs them. */
  link?: boolean;
  /** A built checkout to use in place of this one. */
  packageFolder?: string;
}

const imports = `import * as pulumi from "@pulumi/pulumi";\nimport * as zabbix from "pulumi-zabbix";\n`;

/** A Pulumi project in a temporary folder, run by the real CLI on a file backend, against the built package. */
export class Project {
  folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-project-"));
  readonly home = mkdtempSync(join(tmpdir(), "pulumi-zabbix-home-"));
  readonly env: NodeJS.ProcessEnv;
  readonly packageFolder: string;
  zabbix: Zabbix;
  stack = "test";
  readonly #stacks = new Set<string>();

  constructor(zabbix: Zabbix, { link = true, packageFolder = checkout }: ProjectOptions = {}) {
    this.packageFolder = packageFolder;
    this.zabbix = zabbix;
    this.env = {
      ...cleanEnvironment(),
      NODE_COMPILE_CACHE: join(cache, "compiled"),
      // The CLI lives for seconds, and would spend a tenth of the CPU time on collecting garbage.
      GOGC: "800",
      PULUMI_HOME: this.home,
      PULUMI_BACKEND_URL: `file://${this.home}`,
      PULUMI_CONFIG_PASSPHRASE: "test",
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
      ZABBIX_URL: zabbix.relay.url,
      ZABBIX_TOKEN: zabbix.token,
      ZABBIX_REPORT: join(this.home, "report.jsonl"),
    };
    this.write(
      "Pulumi.yaml",
      "name: test\nmain: index.ts\nruntime: { name: nodejs, options: { typescript: false } }\n",
    );
    this.write("package.json", '{ "private": true, "type": "module" }\n');
    if (!link) return;
    mkdirSync(this.path("node_modules"));
    symlinkSync(packageFolder, this.path("node_modules/pulumi-zabbix"));
    for (const scope of ["@pulumi", "@types"]) {
      symlinkSync(join(packageFolder, "node_modules", scope), this.path(`node_modules/${scope}`));
    }
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  write(file: string, content: string | Uint8Array): this {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), content);
    return this;
  }

  /** Sets the program; `pulumi` and `zabbix` are imported for it. */
  program(source: string): this {
    return this.write("index.ts", imports + source);
  }

  protected async execute(args: string[], signal?: AbortSignal): Promise<Finished> {
    const options = { cwd: this.folder, env: { ...this.env, PULUMI_STACK: this.stack } };
    if (!this.#stacks.has(this.stack)) {
      this.#stacks.add(this.stack);
      await run("pulumi", ["stack", "init", this.stack], options);
    }
    return run("pulumi", ["--non-interactive", "--color=never", ...args], { ...options, signal });
  }

  /** Runs any Pulumi command on the current stack, whatever comes of it. Aborting `signal` kills it. */
  async pulumi(args: string[], signal?: AbortSignal): Promise<Outcome> {
    const reportFile = this.env.ZABBIX_REPORT ?? "";
    if (reportFile) rmSync(reportFile, { force: true });
    const before = this.zabbix.relay.calls.length;
    const finished = await this.execute(args, signal);
    const calls = this.zabbix.relay.calls.slice(before);
    const lines = existsSync(reportFile) ? readFileSync(reportFile, "utf8").split("\n").filter(Boolean) : [];
    return { ...finished, calls, writes: calls.filter(isWrite), report: lines.map((line) => JSON.parse(line)) };
  }

  async succeeds(...args: string[]): Promise<Outcome> {
    const outcome = await this.pulumi(args);
    if (outcome.code !== 0) throw new Error(`pulumi ${args.join(" ")} failed:\n${outcome.output}`);
    return outcome;
  }

  async fails(...args: string[]): Promise<Outcome> {
    const outcome = await this.pulumi(args);
    if (outcome.code === 0) throw new Error(`pulumi ${args.join(" ")} should have failed:\n${outcome.output}`);
    return outcome;
  }

  up(...flags: string[]): Promise<Outcome> {
    return this.succeeds("up", "--yes", ...flags);
  }

  preview(...flags: string[]): Promise<Outcome> {
    return this.succeeds("preview", ...flags);
  }

  /** Fails unless a preview finds nothing to change, reports nothing and writes nothing. */
  async expectClean(): Promise<Outcome> {
    const outcome = await this.preview("--expect-no-changes");
    if (outcome.report.length + outcome.writes.length > 0) throw new Error(`Not clean:\n${outcome.output}`);
    return outcome;
  }

  destroy(...flags: string[]): Promise<Outcome> {
    return this.succeeds("destroy", "--yes", "--skip-preview", ...flags);
  }

  /** Runs the command `pulumi-zabbix` in the project. */
  cli(...args: string[]): Promise<Finished> {
    const main = join(this.packageFolder, "dist/provider/cli/main.js");
    return run(process.execPath, [main, ...args], { cwd: this.folder, env: this.env });
  }

  remove(): void {
    // A provider outlives a CLI that was killed.
    for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
      try {
        if (readlinkSync(`/proc/${pid}/cwd`) === this.folder) process.kill(Number(pid), "SIGKILL");
      } catch {
        // It has ended, or is another user's.
      }
    }
    for (const folder of [this.folder, this.home]) rmSync(folder, { recursive: true, force: true });
  }
}
