import { engineAddress, protocol } from "../sdk/resources/runtime/internals";
import type { Log } from "./lifecycle/announcer";

function connect() {
  const { EngineClient } = protocol.engineService();
  return new EngineClient(engineAddress(), protocol.grpc().credentials.createInsecure());
}

/** Prints through the Pulumi engine, which puts a message under its resource even in a plain preview. */
export function engineLog(): Log {
  let engine: ReturnType<typeof connect> | undefined;
  return async ({ severity, text }, urn) => {
    const { LogRequest, LogSeverity } = protocol.engine();
    const request = new LogRequest()
      .setSeverity(severity === "warning" ? LogSeverity.WARNING : LogSeverity.INFO)
      .setMessage(text)
      .setUrn(urn ?? "");
    engine ??= connect();
    const error = await new Promise((resolve) => engine!.log(request, resolve));
    if (error) console.error(text);
  };
}
