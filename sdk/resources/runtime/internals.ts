// All that this package knows of Pulumi beyond its documented API. Importing this file loads nothing of Pulumi's.
import type * as Pulumi from "@pulumi/pulumi";
import type * as EngineMessages from "@pulumi/pulumi/proto/engine_pb";
import type * as PluginMessages from "@pulumi/pulumi/proto/plugin_pb";
import type * as ProviderService from "@pulumi/pulumi/proto/provider_grpc_pb";
import type * as ProviderMessages from "@pulumi/pulumi/proto/provider_pb";
import type * as MonitorMessages from "@pulumi/pulumi/proto/resource_pb";
import { Refusal } from "../../core/refusal";

export type { MonitorMessages, ProviderMessages, ProviderService };

// Pulumi prints an error with this mark without a stack, as it does its own `RunError`.
Object.assign(Refusal.prototype, { __pulumiRunError: true });

// Values in a program

/** What an `Output` holds. Its `apply` would not say whether that is secret, nor run when it is unknown. */
export interface OutputContents {
  value: unknown;
  isKnown: boolean;
  isSecret: boolean;
  resources: Set<Pulumi.Resource>;
}

interface OutputInternals {
  promise(withUnknowns: boolean): Promise<unknown>;
  isKnown: Promise<boolean>;
  isSecret: Promise<boolean>;
  resources(): Set<Pulumi.Resource>;
  allResources(): Promise<Set<Pulumi.Resource>>;
}

/** The resources that an output is known to depend on before it has resolved. */
export const resourcesKnownTo = (output: Pulumi.Output<unknown>): Set<Pulumi.Resource> =>
  (output as unknown as OutputInternals).resources();

export async function contentsOf(output: Pulumi.Output<unknown>): Promise<OutputContents> {
  const internals = output as unknown as OutputInternals;
  const [value, isKnown, isSecret, resources] = await Promise.all([
    internals.promise(true),
    internals.isKnown,
    internals.isSecret,
    internals.allResources(),
  ]);
  return { value, isKnown, isSecret, resources };
}

/** An input that Pulumi takes for unknown at preview. */
export const unknownInput = (): unknown => require("@pulumi/pulumi").unknown;

// Values between the engine and a provider

/** What stands for a value that is unknown at preview. The engine sends the one for a string whatever the type. */
export const unknown = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** A secret is an object that has this signature under this key, beside its `value`. */
export const secretMark = { key: "4dabf18193072939515e22adb298388d", signature: "1b47061264138c4ac30d75fd1eb44270" };

/** Pulumi's host for dynamic providers serves the resources whose type starts like this. */
export const dynamicTypePrefix = "pulumi-nodejs:dynamic/zabbix:";

/** The property in which that host looks for the provider's source text. */
export const providerProperty = "__provider";

/** What that host keeps in the state when a create or an update throws an object with these fields. */
export interface HalfMade {
  id: string | undefined;
  properties: object;
  reasons: string[];
}

let lastDeletedUrn: string | undefined;
let isWatchingDeletions = false;

/**
 * That host tells `delete` nothing of the resource or the stack, and in a `destroy` no program runs to tell it. But it
 * takes the id from the engine's request in the very statement that calls `delete`, and the request has the URN.
 * Returns what gives that URN, at the start of `delete`.
 */
export function watchDeletions(): () => string | undefined {
  if (!isWatchingDeletions) {
    isWatchingDeletions = true;
    // The host has loaded its copy of the module, which need not be the one that this package would find.
    const copies = Object.keys(require.cache).filter((file) => /pulumi[\\/]proto[\\/]provider_pb\.js$/.test(file));
    for (const file of copies) {
      const { prototype } = (require(file) as typeof ProviderMessages).DeleteRequest;
      const { getId } = prototype;
      prototype.getId = function () {
        lastDeletedUrn = this.getUrn();
        return getId.call(this);
      };
    }
  }
  return () => lastDeletedUrn;
}

// The engine's gRPC protocol

/** The engine gives a provider its address as the last argument, after any flags for logging and tracing. */
export const engineAddress = (): string => process.argv.slice(2).at(-1) ?? "";

/** A dependency of `@pulumi/pulumi` in Pulumi's own copy: its generated code accepts the values of no other. */
function pulumisCopyOf<Module>(name: string): Module {
  return require(require.resolve(name, { paths: [require.resolve("@pulumi/pulumi")] })) as Module;
}

export type Struct = NonNullable<ReturnType<ProviderMessages.CheckRequest["getNews"]>>;

/** The part of `@grpc/grpc-js` that is used here. */
interface Grpc {
  credentials: { createInsecure(): never };
  ServerCredentials: { createInsecure(): unknown };
  Metadata: new () => { add(key: string, value: Buffer): void };
  Server: new (options: object) => {
    addService(service: object, handlers: object): void;
    bindAsync(address: string, credentials: unknown, bound: (error: Error | null, port: number) => void): void;
  };
  status: { UNKNOWN: number };
}

interface AnyMessage {
  pack(bytes: Uint8Array, type: string): void;
}

interface Status {
  setCode(code: number): Status;
  setMessage(message: string): Status;
  setDetailsList(details: AnyMessage[]): Status;
  serializeBinary(): Uint8Array;
}

/** Each module is loaded at its first use. */
export const protocol = {
  grpc: (): Grpc => pulumisCopyOf("@grpc/grpc-js"),
  struct: (): { Struct: { fromJavaScript(value: unknown): Struct } } =>
    pulumisCopyOf("google-protobuf/google/protobuf/struct_pb"),
  empty: (): { Empty: new () => unknown } => pulumisCopyOf("google-protobuf/google/protobuf/empty_pb"),
  any: (): { Any: new () => AnyMessage } => pulumisCopyOf("google-protobuf/google/protobuf/any_pb"),
  status: (): { Status: new () => Status } => require("@pulumi/pulumi/proto/status_pb"),
  plugin: (): typeof PluginMessages => require("@pulumi/pulumi/proto/plugin_pb"),
  provider: (): typeof ProviderMessages => require("@pulumi/pulumi/proto/provider_pb"),
  providerService: (): typeof ProviderService => require("@pulumi/pulumi/proto/provider_grpc_pb"),
  engine: (): typeof EngineMessages => require("@pulumi/pulumi/proto/engine_pb"),
  engineService: (): typeof import("@pulumi/pulumi/proto/engine_grpc_pb") =>
    require("@pulumi/pulumi/proto/engine_grpc_pb"),
  monitor: (): typeof MonitorMessages => require("@pulumi/pulumi/proto/resource_pb"),
  monitorService: (): typeof import("@pulumi/pulumi/proto/resource_grpc_pb") =>
    require("@pulumi/pulumi/proto/resource_grpc_pb"),
};

// A program without an engine

/** The variables through which Pulumi's runner learns a project's `runtime.options`. */
export const runnerVariables = (typescript: boolean, tsconfig: string | undefined): NodeJS.ProcessEnv => ({
  PULUMI_NODEJS_TRANSPILE_ONLY: process.env.PULUMI_NODEJS_TRANSPILE_ONLY ?? "true",
  PULUMI_NODEJS_TYPESCRIPT: String(typescript),
  PULUMI_NODEJS_TSCONFIG_PATH: tsconfig,
});

/** An input as a mock gets it, less its secret mark; nothing when it is unknown. */
export function mockInputValue(pulumi: typeof Pulumi, input: unknown): unknown {
  if (pulumi.runtime.isRpcSecret(input)) return mockInputValue(pulumi, pulumi.runtime.unwrapRpcSecret(input));
  return pulumi.containsUnknowns(input) ? undefined : input;
}

/**
 * Starts a program in Pulumi's own runner, so that its entry point, TypeScript and ES modules are treated as in a
 * deployment. `load` gives the project's copy of Pulumi, on which mocks must be set.
 */
export function runUnderMocks(load: NodeJS.Require, folder: string, main: string): void {
  const { runtime } = load("@pulumi/pulumi") as typeof Pulumi;
  // The mock lacks the call with which a program says that it has ended.
  Object.assign(runtime.getMonitor()!, { signalAndWaitForShutdown: (_: unknown, done: () => void) => done() });
  process.argv.push("--monitor=mock", `--root-directory=${folder}`, main);
  load("@pulumi/pulumi/cmd/run");
}
