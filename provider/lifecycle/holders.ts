import { labelOf } from "../../sdk/declare/declaration";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { quote } from "../../sdk/core/text";
import type { Tree } from "../../sdk/core/tree";
import { variableOf } from "../../sdk/model/configuration";
import { kindInType } from "../../sdk/resources/runtime/wire";
import type { Client } from "../api/client";
import { isSiteOf } from "../api/transport";
import type { Kind, Live, Zabbix } from "../kind/kind";
import { kindOf } from "../kinds";
import { Doubt } from "./doubt";

/** A resource as `pulumi stack export` prints it. A secret is an object that holds its ciphertext. */
export interface StateResource {
  urn: string;
  type: string;
  /** For this package's resources, the name that the object had at first. */
  id?: string;
  inputs?: Tree;
  outputs?: Tree;
  /** The URN of its provider, followed by that provider's id. */
  provider?: string;
  /** It was replaced, and waits to be deleted. */
  delete?: boolean;
  /** It is only read, as by `Host.get`. */
  external?: boolean;
}

export const pulumiNameIn = (urn: string): string => urn.split("::").slice(3).join("::");

/** The objects that the resources of a state hold on one server. */
class Holdings {
  /** By the object's id, or by its name for a resource that never learnt the id. */
  readonly #byObject: Map<string, StateResource[]>;
  readonly #providerUrls: Map<string, Tree[string]>;

  constructor(
    readonly api: Client,
    resources: StateResource[],
  ) {
    const ours = resources.filter(({ type, outputs, external }) => kindInType(type) && outputs?.record && !external);
    this.#byObject = Map.groupBy(ours, keyOf);
    const providers = resources.filter(({ type }) => type.startsWith("pulumi:providers:"));
    this.#providerUrls = new Map(
      providers.map(({ urn, id, inputs }) => [`${urn}::${id}`, inputs?.url ?? inputs?.["zabbix:url"]]),
    );
  }

  /** The resources that hold an object. Where that cannot be told, a resource counts as one of them. */
  of(kind: Kind, id: string, name?: string): StateResource[] {
    return [`id ${id}`, `name ${name}`]
      .flatMap((key) => this.#byObject.get(key) ?? [])
      .filter(({ type }) => tableOf(kindOf(kindInType(type)!), this.api) === tableOf(kind, this.api))
      .filter(({ provider = "" }) => {
        const url = this.#providerUrls.get(provider) ?? process.env[variableOf("url")];
        return typeof url !== "string" || isSiteOf(url, this.api.url);
      });
  }

  /** Whether two resources of `of` are on different servers after all, though their providers' URLs are secret. */
  areApart(one: StateResource, other: StateResource): boolean {
    const hasSecretUrl = ({ provider = "" }: StateResource): boolean =>
      typeof this.#providerUrls.get(provider) === "object";
    return one.provider !== other.provider && hasSecretUrl(other) && one.id !== other.id;
  }

  drop(resource: StateResource): void {
    const list = this.#byObject.get(keyOf(resource))!;
    list.splice(list.indexOf(resource), 1);
  }
}

function keyOf({ id, outputs: { zabbixId } = {} }: StateResource): string {
  return zabbixId && typeof zabbixId === "string" ? `id ${zabbixId}` : `name ${id}`;
}

/** Two kinds may stand for one object, as the two kinds of group do before 6.2. Others have only a part of theirs. */
function tableOf(kind: Kind, api: Client): string {
  const isWhole = !kind.attached && !kind.declaration.singleton;
  return kind.table && isWhole ? kind.table(api).object : kind.declaration.kind;
}

/**
 * Which resources of the stack hold which objects. A run meets only those that it targets, and a `destroy` none before
 * their turn, so the rest comes from the state, which is read only when an answer depends on it.
 */
export class Holders {
  /** By table and id: the kind and the name under which this run has met the object. */
  readonly #met = new Map<string, Map<Kind, string>>();
  #holdings?: Promise<Holdings>;
  #isDeleting = false;

  constructor(
    readonly api: Client,
    readonly readState: () => Promise<StateResource[]>,
    readonly warn: Zabbix["warn"],
  ) {}

  /** Notes that the resource that declares `name` holds this object, which therefore no other may take or delete. */
  hold(kind: Kind, id: string, name: string): void {
    const key = `${tableOf(kind, this.api)}/${id}`;
    const names = this.#met.get(key) ?? new Map<Kind, string>();
    const holder = names.get(kind) ?? name;
    this.#met.set(key, names.set(kind, holder));
    if (holder === name) return;
    throw new Refusal(
      `on the server it is the object that this stack holds as ${labelOf(kind.declaration, holder)}. ` +
        `Apply the renaming to ${quote(holder)} first, or keep only one of the two resources.`,
    );
  }

  isHeldInRun(kind: Kind, id: string): boolean {
    return this.#met.has(`${tableOf(kind, this.api)}/${id}`);
  }

  /** Without the state, an object that this run has not met counts as someone else's, which only makes guards stricter. */
  async isInStack(kind: Kind, id: string): Promise<boolean> {
    if (this.isHeldInRun(kind, id)) return true;
    try {
      return (await this.#state()).of(kind, id).length > 0;
    } catch (error) {
      await this.warn(`${unreadable(error)}, so objects that this run leaves out count as other people's.`);
      return false;
    }
  }

  /** Whether the state has another holder of an object than the resource that is about to leave it for another. */
  async isShared(kind: Kind, { id, name }: Live): Promise<boolean> {
    const holdings = await this.#state().catch(refuseBlindDeletion);
    return holdings.of(kind, id, name).length > 1;
  }

  /** Takes an object from a resource that is being deleted. Returns the URN of one that still holds it, if any does. */
  async release(kind: Kind, { id, name }: Live, urn: string | undefined): Promise<string | undefined> {
    // Deletions come last, when another provider of the stack may have adopted something since an earlier reading.
    if (!this.#isDeleting) this.#holdings = undefined;
    this.#isDeleting = true;
    const holdings = await this.#state().catch(refuseBlindDeletion);
    const holders = holdings.of(kind, id, name);
    const withUrn = holders.filter((it) => it.urn === urn);
    const own = withUrn.find((it) => it.delete) ?? withUrn[0];
    if (!own) refuseBlindDeletion(new Refusal("the state that the Pulumi CLI gives lacks this resource"));
    const other = holders.find((it) => it !== own && !holdings.areApart(own, it));
    // So the last of several to go is the one that deletes.
    if (other) holdings.drop(own);
    return other?.urn;
  }

  #state(): Promise<Holdings> {
    this.#holdings ??= this.readState().then((resources) => new Holdings(this.api, resources));
    return this.#holdings;
  }
}

const unreadable = (error: unknown): string =>
  `The stack's state cannot be read (${problemsOf(error).join(" ").replace(/\.$/, "")})`;

function refuseBlindDeletion(error: unknown): never {
  throw new Doubt(
    `another resource may hold it. ${unreadable(error)}.`,
    "See to it that `pulumi stack export` works in the project's folder.",
  );
}
