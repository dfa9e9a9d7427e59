// Runs in a process of its own, with the project's own Pulumi, and sends each resource of this package to its parent.
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as Pulumi from "@pulumi/pulumi";
import { dynamicTypePrefix, mockInputValue, runUnderMocks } from "../../../sdk/resources/runtime/internals";
import type { Project } from "./project";

/** A resource, with the inputs that are known before a deployment. */
export interface Declared {
  kind: string;
  name: string;
  inputs: Record<string, unknown>;
}

const load = createRequire(join(process.cwd(), "index.js"));
const pulumi = load("@pulumi/pulumi") as typeof Pulumi;

const mocks: Pulumi.runtime.Mocks = {
  newResource({ type, name, inputs }) {
    if (type.startsWith(dynamicTypePrefix)) {
      const known = Object.fromEntries(
        Object.entries(inputs).map(([field, value]) => [field, mockInputValue(pulumi, value)]),
      );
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
  runUnderMocks(load, folder, main);
});
