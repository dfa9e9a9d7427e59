import * as pulumi from "@pulumi/pulumi";
import type { z } from "zod";
import type { Declared } from "../files/exports";
import { declaredBy, exportFile, pulumiNameOf } from "../files";
import { mapScalars, plainShape } from "../core/shape";
import { quote } from "../core/text";
import type { Tree, Value } from "../core/tree";
import { ZabbixResource, type Adoptable } from "./base";

/** Declares objects read from files as children of a component. */
export function declareAll(objects: Declared[], parent: pulumi.Resource, { adopt }: Adoptable): ZabbixResource[] {
  return objects.map((object) => {
    const { spec, args, secrets } = object;
    const marked = (text: Value): Value => (secrets?.includes(String(text)) ? (pulumi.secret(text) as never) : text);
    const given = args ? { args: mapScalars(args, plainShape, marked) as Tree } : { spec };
    const source = { ...given, origin: `the file ${quote(object.file)}`, adopt: object.adopt ?? adopt };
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
