import type { Log } from "./lifecycle/lifecycle";
import { grpc } from "./pulumiModules";

interface Engine {
  log(request: unknown, done: (error: Error | null) => void): void;
}

/** Prints through the Pulumi engine at `address`, which puts a message under its resource even in a plain preview. */
export function engineLog(address: string | undefined): Log {
  let engine: Engine | undefined;
  return async ({ severity, text }, urn) => {
    const { EngineClient } = require("@pulumi/pulumi/proto/engine_grpc_pb");
    const { LogRequest, LogSeverity } = require("@pulumi/pulumi/proto/engine_pb");
    engine ??= new EngineClient(address, grpc().credentials.createInsecure()) as Engine;
    const request = new LogRequest()
      .setSeverity(LogSeverity[severity.toUpperCase()])
      .setMessage(text)
      .setUrn(urn ?? "");
    const error = await new Promise((resolve) => engine!.log(request, resolve));
    if (error) console.error(text);
  };
}
