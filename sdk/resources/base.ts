import * as pulumi from "@pulumi/pulumi";
import type { z } from "zod";
import { standsFor, type Fields, type Named } from "../core/input";
import type { Declaration } from "../declare/declaration";
import { textOf } from "../core/tree";
import { nameOf, prepare, type Source } from "./runtime/inputs";
import { dynamicTypePrefix, providerProperty } from "./runtime/internals";
import { currentRegistry } from "./runtime/registry";
import { resolve } from "./runtime/resolve";
import { providerStub } from "./runtime/wire";

export interface Adoptable {
  /** Takes the object over if it already exists. Defaults to the setting `zabbix:adopt`. */
  adopt?: pulumi.Input<boolean>;
}

/** The arguments of a kind's resource. */
export type ArgsOf<Of extends Declaration> = Fields<z.input<Of["args"]>> & Adoptable;

/** A resource that stands for one Zabbix object. Wherever a name is wanted, the resource will do. */
export class ZabbixResource<Kind extends string = string> extends pulumi.CustomResource implements Named<Kind> {
  readonly kind: Kind;
  /** The technical name. */
  readonly name: pulumi.Output<string>;
  /** The id that Zabbix knows the object by. */
  declare readonly zabbixId: pulumi.Output<string>;
  /** @internal */
  readonly [standsFor]: unknown;

  constructor(
    declaration: Declaration<Kind>,
    pulumiName: string,
    source: Source & Adoptable,
    options: pulumi.CustomResourceOptions = {},
  ) {
    const type = dynamicTypePrefix + declaration.kind;
    // As an `Output`, the URN would depend on the parent, and so on this resource.
    const urn = async (): Promise<string> =>
      textOf((await resolve(pulumi.createUrn(pulumiName, type, options.parent), () => {})).value);
    const registry = currentRegistry();
    const { member, inputs, dependsOn } = prepare(registry, declaration, pulumiName, source, { ...source, urn });
    const secretOutputs = declaration.secretOutputs ?? [];
    const outputs = Object.fromEntries(["zabbixId", ...secretOutputs].map((output) => [output, undefined]));
    const ownOptions = { dependsOn, additionalSecretOutputs: ["record", ...secretOutputs] };
    const properties = { ...inputs, ...outputs, [providerProperty]: providerStub };
    // Pulumi takes several stack traces for each property, only to debug its own promises: a sixth of a program's time.
    const { stackTraceLimit } = Error;
    const restore = (): void => void (Error.stackTraceLimit = stackTraceLimit);
    Error.stackTraceLimit = 0;
    queueMicrotask(restore);
    super(type, pulumiName, properties, pulumi.mergeOptions(options, ownOptions));
    restore();

    registry.add(member, this);
    for (const other of [options.dependsOn].flat()) if (pulumi.Resource.isInstance(other)) member.waitsFor.add(other);
    this.kind = declaration.kind;
    this[standsFor] = nameOf(declaration, pulumiName, source);
    const given = this[standsFor] as pulumi.Input<string | Named<string>>;
    const name = typeof given === "object" && standsFor in given ? (given as Named<string>).name : given;
    this.name = pulumi.all([name as pulumi.Input<string>, this.urn]).apply(([text]) => text);
  }
}

export type ResourceClass<Of extends Declaration> = new (
  name: string,
  ...rest: object extends ArgsOf<Of>
    ? [args?: ArgsOf<Of>, options?: pulumi.CustomResourceOptions]
    : [args: ArgsOf<Of>, options?: pulumi.CustomResourceOptions]
) => ZabbixResource<Of["kind"]>;

/** The class that a kind's public class extends. */
export function resourceOf<Of extends Declaration>(declaration: Of): ResourceClass<Of> {
  return class extends ZabbixResource<Of["kind"]> {
    constructor(name: string, { adopt, ...args }: Adoptable = {}, options?: pulumi.CustomResourceOptions) {
      super(declaration, name, { args, adopt }, options);
    }
  };
}
