import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Config, EngineEvent, Pass, Saved, Step } from "./engine/messages.ts";
import { cache, cleanEnvironment, type Finished } from "./machine.ts";
import { Project } from "./project.ts";

/** Engines that wait for their next pass, by the folder of the package that they have loaded. */
const idleEngines = new Map<string, ChildProcess[]>();

function startEngine(packageFolder: string): ChildProcess {
  const engine = fork(join(import.meta.dirname, "engine/main.ts"), [packageFolder], {
    env: { ...cleanEnvironment(), NODE_COMPILE_CACHE: join(cache, "compiled") },
    execArgv: ["--disable-warning=ExperimentalWarning"],
  });
  // It ends when this process does, and holds it up only during a pass.
  engine.unref();
  return engine;
}

const flags = {
  yes: { type: "boolean" },
  "skip-preview": { type: "boolean" },
  "expect-no-changes": { type: "boolean" },
  "continue-on-error": { type: "boolean" },
  refresh: { type: "boolean" },
  parallel: { type: "string", default: "8" },
  config: { type: "string", short: "c", multiple: true },
  secret: { type: "boolean" },
} as const;

interface Stored {
  resources: Map<string, Saved>;
  config: Config;
  /** The configuration of the last `up`, which is what `refresh` and `destroy` get. */
  appliedConfig: Config;
}

/**
 * A project whose commands are run by a stand-in for the Pulumi engine, in one process with the real program and the real
 * provider. It knows `preview`, `up`, `refresh`, `destroy` and `config set`, and refuses any flag but those above.
 */
export class Stack extends Project {
  /** What the last command planned, if it was a preview, or else set out to do. */
  steps: Step[] = [];
  readonly #stored = new Map<string, Stored>();

  /** The current stack's resources, by URN. */
  get state(): Map<string, Saved> {
    return this.#current.resources;
  }

  /** What anyone can read of the state, as text: all that is not marked secret. */
  get openState(): string {
    const without = (values: object, names: string[]) =>
      Object.entries(values).filter(([name]) => !names.includes(name));
    const open = [...this.state.values()].map((saved) => ({
      ...saved,
      inputs: without(saved.inputs, saved.secretInputs),
      outputs: without(saved.outputs, saved.secretOutputs),
    }));
    return JSON.stringify(open);
  }

  get #current(): Stored {
    if (!this.#stored.has(this.stack))
      this.#stored.set(this.stack, { resources: new Map(), config: {}, appliedConfig: {} });
    return this.#stored.get(this.stack)!;
  }

  protected override async execute(args: string[], signal?: AbortSignal): Promise<Finished> {
    const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
    const [command, verb, key, value] = positionals;
    const stored = this.#current;
    const set = (name: string, text: string) => (stored.config[name.includes(":") ? name : `test:${name}`] = text);
    for (const pair of values.config ?? []) set(...(pair.split(/=(.*)/s) as [string, string]));

    let output = "";
    const finished = (code: number | null): Finished => ({ code, output, stdout: output });
    if (command === "config" && verb === "set") {
      set(key!, value!);
      return finished(0);
    }
    const operation = command === "preview" ? "up" : command;
    if (operation !== "up" && operation !== "refresh" && operation !== "destroy") {
      throw new Error(`Only the Pulumi CLI can run "${args.join(" ")}". Use newProject.`);
    }

    for (const isPreview of command === "preview" ? [true] : values["skip-preview"] ? [false] : [true, false]) {
      if (operation === "up" && !isPreview) stored.appliedConfig = { ...stored.config };
      this.steps = [];
      const pass: Pass = {
        operation,
        isPreview,
        refreshes: operation === "refresh" || values.refresh === true,
        folder: this.folder,
        stack: this.stack,
        env: this.env,
        config: operation === "up" ? stored.config : stored.appliedConfig,
        state: [...stored.resources.values()],
        parallel: Number(values.parallel),
        continuesOnError: values["continue-on-error"] === true,
      };
      const code = await this.#run(pass, stored, (text) => (output += text), signal);
      if (code !== 0) return finished(code);
      if (values["expect-no-changes"] && this.steps.length > 0) {
        output += `error: no changes were expected: ${this.steps.map(({ op, urn }) => `${op} ${urn}`).join(", ")}\n`;
        return finished(1);
      }
    }
    return finished(0);
  }

  /** Gives the exit code, or null when the engine was killed. The state keeps every step that had ended by then. */
  #run(pass: Pass, { resources }: Stored, print: (text: string) => void, signal?: AbortSignal): Promise<number | null> {
    const idle = idleEngines.get(this.packageFolder) ?? [];
    idleEngines.set(this.packageFolder, idle);
    const engine = idle.pop() ?? startEngine(this.packageFolder);
    engine.channel?.ref();
    const kill = (): void => void engine.kill("SIGKILL");
    signal?.addEventListener("abort", kill);

    return new Promise<number | null>((resolve) => {
      engine.on("exit", () => resolve(null));
      engine.on("message", (event: EngineEvent) => {
        if ("text" in event) print(event.text);
        else if ("step" in event) this.steps.push(event.step);
        else if ("saved" in event) resources.set(event.saved.urn, event.saved);
        else if ("dropped" in event) resources.delete(event.dropped);
        else {
          if (!engine.killed) idle.push(engine.removeAllListeners("exit").removeAllListeners("message"));
          engine.channel?.unref();
          resolve(event.ended === "succeeded" ? 0 : 1);
        }
      });
      engine.send(pass);
    }).finally(() => signal?.removeEventListener("abort", kill));
  }
}
