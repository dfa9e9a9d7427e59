import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { protocol, type ProviderMessages, type ProviderService } from "../../sdk/resources/runtime/internals";

type RequestOf<Method> = Method extends (call: infer Call, callback: never) => void
  ? Call extends { request: infer Request }
    ? Request
    : never
  : never;

/** Each takes a request and returns the response. The engine does without the methods that are left out. */
type Handlers = {
  [Name in keyof ProviderService.IResourceProviderServer]?: (
    request: RequestOf<ProviderService.IResourceProviderServer[Name]>,
  ) => unknown;
};

/** The engine's own limit; gRPC's default is smaller than a large template. */
export const channelOptions = { "grpc.max_receive_message_length": 400 * 1024 * 1024 };

export const empty = (): unknown => new (protocol.empty().Empty)();

/** A failure with a resource for the engine to keep in the state. */
export class InitFailed extends Refusal {
  constructor(readonly detail: ProviderMessages.ErrorResourceInitFailed) {
    super(detail.getReasonsList());
  }
}

function statusOf(error: unknown): object {
  const { status, Metadata } = protocol.grpc();
  const failure = { code: status.UNKNOWN, details: problemsOf(error).join("\n"), metadata: new Metadata() };
  if (error instanceof InitFailed) {
    const { Status } = protocol.status();
    const { Any } = protocol.any();
    const detail = new Any();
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
  const { Server, ServerCredentials } = protocol.grpc();
  const server = new Server(channelOptions);
  server.addService(protocol.providerService().ResourceProviderService, Object.fromEntries(methods));
  server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) => {
    if (error) throw error;
    process.stdout.write(`${port}\n`);
  });
}
