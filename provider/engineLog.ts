import type { Log } from "./lifecycle/lifecycle";

interface Engine {
  log(request: unknown, done: (error: Error | null) => void): void;
}

/** Prints through the Pulumi engine at `address`, which puts a message under its resource even in a plain preview. */
export function engineLog(address: string | undefined): Log {
  let engine: Engine | undefined;
  return async ({ severity, text }, urn) => {
    const { EngineClient } = require("@pulumi/pulumi/proto/engine_grpc_pb");
    const { LogRequest, LogSeverity } = require("@pulumi/pulumi/proto/engine_pb");
    // Pulumi's own copy: another one's credentials would not be accepted.
    const grpc = require(require.resolve("@grpc/grpc-js", { paths: [require.resolve("@pulumi/pulumi")] }));
    engine ??= new EngineClient(address, grpc.credentials.createInsecure()) as Engine;
    const request = new LogRequest()
      .setSeverity(LogSeverity[severity.toUpperCase()])
      .setMessage(text)
      .setUrn(urn ?? "");
    const error = await new Promise((resolve) => engine!.log(request, resolve));
    if (error) console.error(text);
  };
}
