import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

/** JSON from the raw API, which tests read freely. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Json = any;

export interface Call {
  method: string;
  params: Json;
  /** The whole JSON-RPC request; an interceptor may change it before it is forwarded. */
  request: Json;
  headers: IncomingHttpHeaders;
}

/** Returns the JSON-RPC reply, or nothing when it has dealt with `response` itself. */
export type Interceptor = (call: Call, forward: () => Promise<Json>, response: ServerResponse) => Promise<Json>;

/** Stands on loopback between the product and Zabbix, to record calls and to inject faults. */
export interface Relay {
  url: string;
  /** The site that calls go to. */
  target: string;
  calls: Call[];
  intercept?: Interceptor;
  close(): void;
}

export const isWrite = ({ method }: Call): boolean =>
  !/\.(get|export|importcompare|version|login|logout|checkAuthentication)$/.test(method);

export async function startRelay(target: string): Promise<Relay> {
  const server = createServer(async (incoming, response) => {
    try {
      const request = JSON.parse(await text(incoming));
      const call = { method: request.method, params: request.params, request, headers: incoming.headers };
      relay.calls.push(call);
      const forward = async (): Promise<Json> => {
        const { authorization } = call.headers;
        const reply = await fetch(`${relay.target}/api_jsonrpc.php`, {
          method: "POST",
          headers: { "content-type": "application/json-rpc", ...(authorization && { authorization }) },
          body: JSON.stringify(call.request),
        });
        const body = await reply.text();
        if (reply.ok && body.startsWith("{")) return JSON.parse(body);
        response.writeHead(reply.status).end(body);
        return undefined;
      };
      const reply = await (relay.intercept ? relay.intercept(call, forward, response) : forward());
      if (reply) response.setHeader("content-type", "application/json").end(JSON.stringify(reply));
    } catch (error) {
      response.writeHead(502).end(String(error));
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const relay: Relay = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    target,
    calls: [],
    close: () => void server.close().closeAllConnections(),
  };
  return relay;
}
