import "../sdk/compileCache";
import type { dynamic } from "@pulumi/pulumi";
import { flushCompileCache } from "node:module";
import { problemsOf } from "../sdk/core/refusal";
import { providerProperty, unknown, watchDeletions, type HalfMade } from "../sdk/resources/runtime/internals";
import { providerStub, unpack, type Hint, type Wire } from "../sdk/resources/runtime/wire";
import { mask } from "../sdk/core/secrecy";
import type { Login } from "../sdk/core/spec";
import { readSettings } from "./api/settings";
import { beforeEnding } from "./ending";
import { engineLog } from "./engineLog";
import { PartialFailure, type Form } from "./lifecycle/failure";
import { Lifecycle, type Request } from "./lifecycle/lifecycle";
import type { Outputs } from "./lifecycle/record";
import { readStackState } from "./stackState";

const parsed = <T>(json: string | undefined): T | undefined =>
  json && json !== unknown ? (JSON.parse(json) as T) : undefined;

function requestOf(wire: Wire): Request {
  // A preview must not refuse what may yet be allowed.
  const adopt = wire.adopt === undefined ? undefined : ["true", unknown].includes(String(wire.adopt));
  const known = wire.spec === unknown ? { secrets: [] } : unpack(wire);
  return { kind: wire.kind, adopt, login: parsed<Login>(wire.login), ...known };
}

/** The resource as the state's inputs have it. */
function formerOf(olds: Wire, news: Wire, request: Request): Form | undefined {
  if (olds.spec === undefined || olds.spec === unknown) return undefined;
  return olds.spec === news.spec && olds.secrets === news.secrets ? request : unpack(olds);
}

/** Pulumi's host for dynamic providers prints `<error>: <stack>` beside the message that the engine shows. */
function rethrow(error: unknown, id?: string): never {
  const problems = problemsOf(error);
  const partial: HalfMade | false = error instanceof PartialFailure && {
    id,
    properties: { ...error.outputs, [providerProperty]: providerStub },
    reasons: problems,
  };
  throw { message: problems.join("\n"), toString: () => "pulumi-zabbix", stack: "see the error above", ...partial };
}

// Pulumi kills its providers, so the cache cannot wait for the process to end.
setTimeout(() => flushCompileCache?.(), 500).unref();

let configured: (name: string) => string | undefined = () => undefined;
const lifecycle = new Lifecycle(() => readSettings(configured), engineLog(), readStackState);
const urnToDelete = watchDeletions();
beforeEnding(() => lifecycle.end());

/** The lifecycle as a Pulumi dynamic provider. Every state loads it by this name. */
export const provider: dynamic.ResourceProvider<Wire, Outputs> = {
  async configure({ config }) {
    configured = (name) => config.get(`zabbix:${name}`);
  },

  async check(olds, { hint, ...inputs }) {
    const context = {
      ...parsed<Hint>(hint),
      isNew: olds.kind === undefined,
      formerLogin: parsed<Login>(olds.login),
    };
    try {
      const request = requestOf(inputs);
      await lifecycle.check(request, context);
      const changedOnServer = await lifecycle.changedOnServer(request, formerOf(olds, inputs, request));
      return { inputs: changedOnServer ? { ...inputs, changedOnServer } : inputs };
    } catch (error) {
      return { inputs, failures: problemsOf(error).map((reason) => ({ property: "", reason })) };
    }
  },

  async diff(_, outputs, wire) {
    const { changes } = await lifecycle.diff(outputs, requestOf(wire)).catch(rethrow);
    return { changes };
  },

  async create(wire) {
    const request = requestOf(wire);
    const id = mask(request.spec!.name, request.secrets);
    return { id, outs: await lifecycle.apply(request).catch((error: unknown) => rethrow(error, id)) };
  },

  async update(id, outputs, wire) {
    return { outs: await lifecycle.apply(requestOf(wire), outputs).catch((error: unknown) => rethrow(error, id)) };
  },

  async read(id, outputs) {
    await lifecycle.refresh(outputs!).catch(rethrow);
    return { id, props: outputs };
  },

  delete: (_, outputs) => lifecycle.delete(outputs, urnToDelete()).catch(rethrow),
};
