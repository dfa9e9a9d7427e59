// Runs in a process of its own, with the project's own Pulumi, and sends each resource of this package to its parent.
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as Pulumi from "@pulumi/pulumi";
import type { Project } from "./project";

/** A resource, with the inputs that are known before a deployment. */
export interface Declared {
  kind: string;
  name: string;
  inputs: Record<string, unknown>;
}

const load = createRequire(join(process.cwd(), "index.js"));
const pulumi = load("@pulumi/pulumi") as typeof Pulumi;

function plain(value: unknown): unknown {
  if (pulumi.runtime.isRpcSecret(value)) return plain(pulumi.runtime.unwrapRpcSecret(value));
  return pulumi.containsUnknowns(value) ? undefined : value;
}

const mocks: Pulumi.runtime.Mocks = {
  newResource({ type, name, inputs }) {
    if (type.startsWith("pulumi-nodejs:dynamic/zabbix:")) {
      const known = Object.fromEntries(Object.entries(inputs).map(([field, value]) => [field, plain(value)]));
      process.send!({ kind: type.split(":").at(-1)!, name, inputs: known } satisfies Declared);
    }
    return { id: undefined, state: inputs };
  },
  call({ token }) {
    throw new pulumi.RunError(`The program calls ${token}, which needs a deployment and cannot be rendered.`);
  },
};

process.on("exit", () => {
  if (pulumi.log.hasErrors()) process.exitCode = 1;
});

process.once("message", async ({ name, stack, config, secretKeys, main, folder }: Project) => {
  await pulumi.runtime.setMocks(mocks, name, stack, true, "organization");
  pulumi.runtime.setAllConfig(config, secretKeys);
  // The mock lacks the call with which a program says that it has ended.
  Object.assign(pulumi.runtime.getMonitor()!, { signalAndWaitForShutdown: (_: unknown, done: () => void) => done() });
  // Pulumi's own runner, so that the entry point, TypeScript and ES modules are treated as in a deployment.
  process.argv.push("--monitor=mock", `--root-directory=${folder}`, main);
  load("@pulumi/pulumi/cmd/run");
});
