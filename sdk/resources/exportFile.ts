import * as pulumi from "@pulumi/pulumi";
import type { z } from "zod";
import type { Declared } from "../formats/export/specs";
import { declaredBy, exportFile, pulumiNameOf } from "../formats/files";
import { quote } from "../text";
import { ZabbixResource, type Adoptable } from "./base";

/** Declares objects read from files as children of a component. */
export function declareAll(objects: Declared[], parent: pulumi.Resource, { adopt }: Adoptable): ZabbixResource[] {
  return objects.map((object) => {
    const source = { spec: object.spec, origin: `the file ${quote(object.file)}`, adopt };
    return new ZabbixResource(object.declaration, pulumiNameOf(object), source, { parent });
  });
}

export type ExportFileArgs = z.input<typeof exportFile.args> & Adoptable;

/** Everything in a Zabbix export, or in a folder of them, as resources. */
export class ExportFile extends pulumi.ComponentResource {
  constructor(name: string, args: ExportFileArgs, options?: pulumi.ComponentResourceOptions) {
    const { adopt, ...own } = { ...args };
    const objects = declaredBy(exportFile, name, own);
    super("zabbix:index:ExportFile", name, {}, options);
    declareAll(objects, this, { adopt });
    this.registerOutputs();
  }
}
