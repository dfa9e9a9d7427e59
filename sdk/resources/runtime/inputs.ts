import * as pulumi from "@pulumi/pulumi";
import { labelOf, specOf, type Declaration } from "../../declare/declaration";
import { settingText, type SettingName } from "../../model/configuration";
import { problemsOf, Refusal } from "../../core/refusal";
import type { Login, Spec } from "../../core/spec";
import { textOf, type Tree } from "../../core/tree";
import { unknownInput } from "./internals";
import { originOf, type Member, type Registry } from "./registry";
import { resolve } from "./resolve";
import { mask } from "../../core/secrecy";
import { pack, type Hint, type Wire } from "./wire";

/** Where a resource's spec comes from: a program's arguments, or a file that is already read. */
export type Source = { args: object } | { spec: Spec; origin: string };

export const nameOf = (declaration: Declaration, pulumiName: string, source: Source): unknown => {
  if ("spec" in source) return source.spec.name;
  if (declaration.singleton) return declaration.noun;
  return (source.args as Tree)[declaration.namedBy ?? "name"] ?? pulumiName;
};

const setting = (name: SettingName): string | undefined =>
  settingText(name, (key) => pulumi.runtime.getConfig(`zabbix:${key}`));

/** The login that the program gives to the account that the provider uses, so that runs keep working once it is set. */
async function declaredLogin(registry: Registry, member: Member): Promise<Login | undefined> {
  const user = setting("token") ? undefined : setting("user");
  if (!user) return undefined;
  for (const account of registry.members) {
    const { declaration } = account;
    if (!declaration.login || !(declaration.singleton || account.name === user)) continue;
    const spec = await account.spec;
    const login: Login | undefined = spec && declaration.login(spec, user);
    if (!login) continue;
    if (declaration.singleton) registry.wait(member, account);
    return login;
  }
  return undefined;
}

export interface Prepared {
  member: Member;
  inputs: { [Field in keyof Wire]: pulumi.Input<Wire[Field]> };
  dependsOn: Promise<pulumi.Resource[]>;
}

/** Turns a source into the inputs of a dynamic resource, and finds the resources that it has to wait for. */
export function prepare(
  registry: Registry,
  declaration: Declaration,
  pulumiName: string,
  source: Source,
  { adopt, urn }: { adopt?: pulumi.Input<boolean>; urn: () => Promise<string> },
): Prepared {
  const waitsFor = new Set<pulumi.Resource>();
  const dependOn = (resource: pulumi.Resource): void => void waitsFor.add(resource);
  let packed: Pick<Wire, "spec" | "secrets"> | undefined;

  async function compile(): Promise<Spec | undefined> {
    let secrets: string[] = [];
    try {
      const naming = resolve(nameOf(declaration, pulumiName, source), dependOn).then(({ known, value }) => {
        if (known && !declaration.qualifiedName) registry.name(member, textOf(value) || pulumiName);
      });
      const [args] = await Promise.all([resolve("args" in source ? source.args : {}, dependOn), naming]);
      if (!args.known) return undefined;
      secrets = args.secrets;
      const context = { name: pulumiName, uuidNamespace: setting("uuidNamespace") };
      const spec = "spec" in source ? source.spec : specOf(declaration, args.value as Tree, context);
      packed = pack(spec, declaration.shape(spec.body), secrets);
      registry.describe(member, spec, packed.spec.length);
      return spec;
    } catch (error) {
      const label = labelOf(declaration, member.name ?? pulumiName);
      if (!(error instanceof Refusal)) throw error;
      const problems = problemsOf(error).map((it) => (it.startsWith(declaration.noun) ? it : `${label}: ${it}`));
      registry.problems.push(...problems.map((problem) => mask(problem, secrets)));
      return undefined;
    }
  }

  const origin = "origin" in source ? source.origin : originOf(declaration.kind, pulumiName);
  const member: Member = { declaration, origin, waitsFor, spec: compile() };
  const linked = member.spec.then(async (spec) => {
    await registry.settle();
    if (spec) registry.link(member, spec);
    return { spec, login: await declaredLogin(registry, member) };
  });
  const asSecret = (text: string | undefined): pulumi.Output<string> | undefined =>
    text === undefined ? undefined : pulumi.secret(text);
  const later = <T>(make: (linked: { spec?: Spec; login?: Login }) => unknown): Promise<T> =>
    linked.then(make) as Promise<T>;

  return {
    member,
    dependsOn: later(() => [...waitsFor]),
    inputs: {
      kind: declaration.kind,
      adopt,
      spec: later(() => packed?.spec ?? unknownInput()),
      secrets: later(() => asSecret(packed?.secrets)),
      login: later(({ login }) => asSecret(JSON.stringify(login))),
      hint: later(async ({ spec }) => {
        const keySharers = spec ? registry.keySharersOf(member, spec) : [];
        const hint: Hint = { urn: await urn(), name: member.name, peers: registry.peersOf(member), keySharers };
        return asSecret(JSON.stringify(hint));
      }),
    },
  };
}
