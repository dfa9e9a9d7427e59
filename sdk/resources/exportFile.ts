import * as pulumi from "@pulumi/pulumi";
import { declaredInExports, type Declared } from "../formats/export/specs";
import { Refusal } from "../refusal";
import { quote } from "../text";
import { ZabbixResource, type Adoptable } from "./base";

export interface ExportFileArgs extends Adoptable {
  /** A Zabbix YAML, XML or JSON export, or a folder of them; relative to the program's folder. */
  path: string;
  /** Deletes a template although something outside the stack still links it. Default: false. */
  forceDelete?: boolean;
  /** Deletes the items of a template that is no longer linked, with their history. Default: they are kept. */
  clearUnlinked?: boolean;
}

/** Declares objects read from files as children of a component. Named after the object alone, they may change file. */
export function declareAll(objects: Declared[], parent: pulumi.Resource, { adopt }: Adoptable): ZabbixResource[] {
  return objects.map(({ declaration, spec, file }) => {
    // Pulumi's URNs keep `::` for themselves.
    const pulumiName = spec.name.replaceAll(/:(?=:)|^:|:$/g, "%3A");
    return new ZabbixResource(declaration, pulumiName, { spec, origin: `the file ${quote(file)}`, adopt }, { parent });
  });
}

/** Everything in a Zabbix export, or in a folder of them, as resources. */
export class ExportFile extends pulumi.ComponentResource {
  constructor(name: string, args: ExportFileArgs, options?: pulumi.ComponentResourceOptions) {
    if (typeof args?.path !== "string") {
      throw new Refusal(
        `export file ${quote(name)}: path must be a plain string, as the files decide which resources exist.`,
      );
    }
    const { path, forceDelete, clearUnlinked } = args;
    const objects = declaredInExports(name, [path]);
    super("zabbix:index:ExportFile", name, {}, options);
    for (const { declaration, spec } of objects) {
      if (declaration.kind === "Template") spec.options = { forceDelete, clearUnlinked };
      if (declaration.kind === "Host") spec.options = { clearUnlinked };
    }
    declareAll(objects, this, args);
    this.registerOutputs();
  }
}
