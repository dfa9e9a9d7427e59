import { isDeepStrictEqual } from "node:util";
import { protocol, unknown, type ProviderMessages, type Struct } from "../../sdk/resources/runtime/internals";
import { labelOf } from "../../sdk/declare/declaration";
import { problemsOf, refuseIfAny, unlessRefused } from "../../sdk/core/refusal";
import { Claims, declaredTwice } from "../../sdk/resources/runtime/claims";
import { mask } from "../../sdk/core/secrecy";
import { settingText } from "../../sdk/model/configuration";
import { quote } from "../../sdk/core/text";
import { omit, pick, type Tree } from "../../sdk/core/tree";
import { PartialFailure, type Form } from "../lifecycle/failure";
import type { Lifecycle } from "../lifecycle/lifecycle";
import type { Outputs } from "../lifecycle/record";
import { changedProperties } from "./changes";
import { argumentsIn, changedOnServer, checked, Inputs, partsOf, type Configured } from "./inputs";
import { InitFailed } from "./server";
import { asSecret, markedOf, opened, structOf } from "./values";

const rpc = protocol.provider();

const outputsIn = (struct: Struct | undefined): Outputs => opened(markedOf(struct)).plain as Outputs;

function stateOf(outputs: Outputs, { identity }: Inputs): Struct {
  const open = ["format", "kind", "zabbixId"];
  const secrets = Object.entries(omit(outputs, ...open)).map(([name, value]) => [name, value && asSecret(value)]);
  return structOf({ ...pick(outputs, ...open), ...Object.fromEntries(secrets), name: identity.name });
}

/** At preview only the name is known, which is all that another resource needs. */
function foreseen(olds: Tree, { identity, declaration }: Inputs): Struct {
  const unknowns = ["zabbixId", ...(declaration.secretOutputs ?? [])].map((name) => [name, unknown]);
  return structOf({ ...olds, ...Object.fromEntries(unknowns), name: identity.name });
}

/** The engine's requests about resources, put to the lifecycle. */
export class Resources {
  /** By `kind/name`: the names worth reading with an object, where a component has told them. */
  readonly peers = new Map<string, string[][]>();
  readonly #owners = new Map<string, string>();
  readonly #claims = new Claims();
  readonly #keySharers = new Map<string, string[]>();

  constructor(
    readonly lifecycle: Lifecycle,
    readonly configured: Configured,
  ) {}

  async check(request: ProviderMessages.CheckRequest): Promise<ProviderMessages.CheckResponse> {
    const urn = request.getUrn();
    const response = new rpc.CheckResponse();
    try {
      const inputs = this.#inputs(urn, request.getNews());
      const { specName: name, request: desired } = inputs;
      const { guarded } = inputs;
      response.setInputs(structOf(guarded));
      this.#claim(urn, inputs);
      const olds = markedOf(request.getOlds());
      const isNew = !olds[checked];
      const peers = this.peers.get(`${desired.kind}/${name}`);
      await this.lifecycle.check(desired, { urn, name, isNew, peers, keySharers: this.#keySharersOf(inputs) });
      const digest = await this.lifecycle.changedOnServer(desired, isNew ? undefined : this.#former(urn, olds, inputs));
      if (digest) response.setInputs(structOf({ ...guarded, [changedOnServer]: digest }));
    } catch (error) {
      response.setFailuresList(problemsOf(error).map((reason) => new rpc.CheckFailure().setReason(reason)));
    }
    return response;
  }

  async diff(request: ProviderMessages.DiffRequest): Promise<ProviderMessages.DiffResponse> {
    const inputs = this.#inputs(request.getUrn(), request.getNews());
    const { changes, differences } = await this.lifecycle.diff(outputsIn(request.getOlds()), inputs.request);
    const { DIFF_NONE, DIFF_SOME } = rpc.DiffResponse.DiffChanges;
    const response = new rpc.DiffResponse().setChanges(changes ? DIFF_SOME : DIFF_NONE).setHasdetaileddiff(true);
    if (!changes) return response;
    const changed = changedProperties(markedOf(request.getOldInputs()), inputs, differences);
    for (const [place, change] of changed) response.getDetaileddiffMap().set(place, change);
    return response.setDiffsList([...new Set([...changed.keys()].map((place) => place.split(/[.[]/)[0]!))]);
  }

  async create(request: ProviderMessages.CreateRequest): Promise<ProviderMessages.CreateResponse> {
    const inputs = this.#inputs(request.getUrn(), request.getProperties());
    const response = new rpc.CreateResponse();
    if (request.getPreview()) return response.setProperties(foreseen({}, inputs));
    return response.setId(inputs.identity.id).setProperties(await this.#apply(inputs.identity.id, inputs));
  }

  async update(request: ProviderMessages.UpdateRequest): Promise<ProviderMessages.UpdateResponse> {
    const inputs = this.#inputs(request.getUrn(), request.getNews());
    const state = request.getPreview()
      ? foreseen(markedOf(request.getOlds()), inputs)
      : await this.#apply(request.getId(), inputs, outputsIn(request.getOlds()));
    return new rpc.UpdateResponse().setProperties(state);
  }

  /** A refresh; or, with no record to go by, an import, whose id is the object's name. */
  async read(request: ProviderMessages.ReadRequest): Promise<ProviderMessages.ReadResponse> {
    const [id, urn] = [request.getId(), request.getUrn()];
    const response = new rpc.ReadResponse().setId(id);
    const olds = outputsIn(request.getProperties());
    if (olds.record) {
      await this.lifecycle.refresh(olds);
      return response.setProperties(request.getProperties()).setInputs(request.getInputs());
    }
    const context = { name: id, uuidNamespace: settingText("uuidNamespace", this.configured) };
    const { args, outputs } = await this.lifecycle.import(partsOf(urn).kind, context, urn);
    const inputs = new Inputs(urn, args, this.configured);
    return response.setProperties(stateOf(outputs, inputs)).setInputs(structOf(inputs.guarded));
  }

  delete(request: ProviderMessages.DeleteRequest): Promise<void> {
    return this.lifecycle.delete(outputsIn(request.getProperties()), request.getUrn());
  }

  /** The resource as the state's inputs have it, unless this release no longer takes them. */
  #former(urn: string, olds: Tree, inputs: Inputs): Form | undefined {
    if (isDeepStrictEqual(argumentsIn(olds).plain, inputs.args)) return inputs.request;
    return unlessRefused(() => new Inputs(urn, olds, this.configured).request);
  }

  #inputs(urn: string, struct: Struct | undefined): Inputs {
    return new Inputs(urn, markedOf(struct), this.configured);
  }

  async #apply(id: string, inputs: Inputs, olds?: Outputs): Promise<Struct> {
    try {
      return stateOf(await this.lifecycle.apply(inputs.request, olds), inputs);
    } catch (error) {
      if (!(error instanceof PartialFailure)) throw error;
      const detail = new rpc.ErrorResourceInitFailed().setId(id).setReasonsList(error.problems);
      throw new InitFailed(detail.setProperties(stateOf(error.outputs, inputs)).setInputs(structOf(inputs.marked)));
    }
  }

  #claim(urn: string, { declaration, specName, request }: Inputs): void {
    if (specName === undefined) return;
    const key = `${request.kind}/${specName}`;
    const owner = this.#owners.get(key);
    if (owner === urn) return;
    const originOf = (resource: string): string => `the resource ${quote(partsOf(resource).pulumiName)}`;
    const problems = owner
      ? [declaredTwice(labelOf(declaration, specName), originOf(owner), originOf(urn))]
      : request.spec && this.#claims.add(originOf(urn), declaration, request.spec);
    this.#owners.set(key, owner ?? urn);
    refuseIfAny(problems?.map((problem) => mask(problem, request.secrets)) ?? []);
  }

  /** One list for all that share a key, which grows as the program declares them. */
  #keySharersOf({ declaration, request: { spec } }: Inputs): string[] {
    const sharedKey = spec && declaration.sharedKey?.(spec);
    if (sharedKey === undefined) return [];
    const key = `${declaration.kind}/${sharedKey}`;
    const names = this.#keySharers.get(key) ?? [];
    this.#keySharers.set(key, names);
    if (!names.includes(spec!.name)) names.push(spec!.name);
    return names;
  }
}
