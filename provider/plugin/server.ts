import type { IResourceProviderServer } from "@pulumi/pulumi/proto/provider_grpc_pb";
import type { ErrorResourceInitFailed } from "@pulumi/pulumi/proto/provider_pb";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { grpc, pulumisCopyOf } from "../pulumiModules";

type RequestOf<Method> = Method extends (call: infer Call, callback: never) => void
  ? Call extends { request: infer Request }
    ? Request
    : never
  : never;

/** Each takes a request and returns the response. The engine does without the methods that are left out. */
type Handlers = {
  [Name in keyof IResourceProviderServer]?: (request: RequestOf<IResourceProviderServer[Name]>) => unknown;
};

/** The engine's own limit; gRPC's default is smaller than a large template. */
export const channelOptions = { "grpc.max_receive_message_length": 400 * 1024 * 1024 };

const wellKnown = <Message>(name: string): new () => Message =>
  pulumisCopyOf<Record<string, new () => Message>>(`google-protobuf/google/protobuf/${name.toLowerCase()}_pb`)[name]!;

export const empty = (): unknown => new (wellKnown("Empty"))();

/** A failure with a resource for the engine to keep in the state. */
export class InitFailed extends Refusal {
  constructor(readonly detail: ErrorResourceInitFailed) {
    super(detail.getReasonsList());
  }
}

function statusOf(error: unknown): object {
  const { status, Metadata } = grpc();
  const failure = { code: status.UNKNOWN, details: problemsOf(error).join("\n"), metadata: new Metadata() };
  if (error instanceof InitFailed) {
    const { Status } = require("@pulumi/pulumi/proto/status_pb");
    const detail = new (wellKnown<{ pack(bytes: Uint8Array, type: string): void }>("Any"))();
    detail.pack(error.detail.serializeBinary(), "pulumirpc.ErrorResourceInitFailed");
    const rich = new Status().setCode(failure.code).setMessage(failure.details).setDetailsList([detail]);
    failure.metadata.add("grpc-status-details-bin", Buffer.from(rich.serializeBinary()));
  }
  return failure;
}

/** Listens on loopback, and tells the engine the port. */
export function serve(handlers: Handlers): void {
  const methods = Object.entries(handlers).map(([name, handle]) => [
    name,
    ({ request }: { request: never }, reply: (error: object | null, response?: unknown) => void): void => {
      (async () => handle!(request))().then(
        (response) => reply(null, response),
        (error: unknown) => reply(statusOf(error)),
      );
    },
  ]);
  const { Server, ServerCredentials } = grpc();
  const server = new Server(channelOptions);
  server.addService(
    require("@pulumi/pulumi/proto/provider_grpc_pb").ResourceProviderService,
    Object.fromEntries(methods),
  );
  server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) => {
    if (error) throw error;
    process.stdout.write(`${port}\n`);
  });
}
