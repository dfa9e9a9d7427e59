import * as pulumi from "@pulumi/pulumi";
import type { z } from "zod";
import { declaredBy, decreeFile } from "../files";
import type { Adoptable } from "./base";
import { declareAll } from "./exportFile";

export type DecreeFileArgs = z.input<typeof decreeFile.args> & Adoptable;

/** Everything in a zbxtemplar decree or scroll, as resources. `${NAME}` comes from the environment, as a secret. */
export class DecreeFile extends pulumi.ComponentResource {
  /** The secret value of each API token that it declares, under `user/token`. */
  readonly tokens: Record<string, pulumi.Output<string>> = {};

  constructor(name: string, args: DecreeFileArgs, options?: pulumi.ComponentResourceOptions) {
    const { adopt, ...own } = { ...args };
    const objects = declaredBy(decreeFile, name, own);
    super("zabbix:index:DecreeFile", name, {}, options);
    declareAll(objects, this, { adopt }).forEach((child, index) => {
      if ("token" in child) this.tokens[objects[index]!.name!] = child.token as pulumi.Output<string>;
    });
    this.registerOutputs();
  }
}
