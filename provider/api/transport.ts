import { readFileSync } from "node:fs";
import * as http from "node:http";
import type * as https from "node:https";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { Refusal, unlessRefused } from "../../sdk/core/refusal";
import { quote } from "../../sdk/core/text";
import { NoAnswer, TooLarge } from "./errors";
import { howToSet, type Settings } from "./settings";

interface Reply {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
}
type Send = (url: URL, headers: Record<string, string>, body: string, signal: AbortSignal) => Promise<Reply>;

function endpointOf(site: string): URL {
  const url = URL.parse(site.trim());
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Refusal(`The setting ${howToSet("url")} must be a URL that starts with https:// or http://.`);
  }
  url.pathname = url.pathname.replace(/\/*([^/]*\.php\/?)?$/, "/api_jsonrpc.php");
  url.search = url.hash = "";
  return url;
}

/** Whether a setting `url` leads to this endpoint. */
export function isSiteOf(site: string, endpoint: string): boolean {
  const url = unlessRefused(() => endpointOf(site));
  return url !== undefined && url.origin + url.pathname === endpoint;
}

function tlsOptions(settings: Settings): https.AgentOptions {
  const read = (name: "caFile" | "certFile" | "keyFile"): string | undefined => {
    const file = settings[name];
    try {
      return file && readFileSync(file, "utf8");
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new Refusal(
        `The setting ${howToSet(name)} names ${quote(file!)}, which cannot be read (${code}). Correct it.`,
      );
    }
  };
  const [ca, cert, key] = [read("caFile"), read("certFile"), read("keyFile")];
  const usual = (): readonly string[] => (require("node:tls") as typeof import("node:tls")).rootCertificates;
  return { ca: ca && [...usual(), ca], cert, key: key ?? cert, rejectUnauthorized: !settings.insecure };
}

function direct(endpoint: URL, tls: https.AgentOptions): Send {
  const protocol = endpoint.protocol === "https:" ? (require("node:https") as typeof https) : http;
  // An idle connection is dropped before Apache's five seconds are up, or a write could meet a closing one.
  const agent = new protocol.Agent({ keepAlive: true, timeout: 2000, ...tls });
  return async (url, headers, body, signal) => {
    const reply = await new Promise<http.IncomingMessage>((resolve, reject) =>
      protocol.request(url, { method: "POST", agent, headers, signal }, resolve).on("error", reject).end(body),
    );
    return { status: reply.statusCode!, headers: reply.headers, body: await buffer(reply) };
  };
}

/** undici takes a while to load, so only a run behind a proxy loads it. */
function proxied(proxy: string | undefined, tls: https.AgentOptions): Send {
  const { EnvHttpProxyAgent, request } = require("undici") as typeof import("undici");
  const chosen = proxy ? { httpProxy: proxy, httpsProxy: proxy, noProxy: "" } : {};
  const options = { ...chosen, connect: tls, requestTls: tls, headersTimeout: 0, bodyTimeout: 0 };
  const dispatcher = new EnvHttpProxyAgent(options as object);
  return async (url, headers, body, signal) => {
    const reply = await request(url, { method: "POST", dispatcher, headers, body, signal });
    return { status: reply.statusCode, headers: reply.headers, body: await buffer(reply.body) };
  };
}

/** Posts JSON to one Zabbix, and turns whatever is not JSON-RPC into an error that says what to do. */
export class Transport {
  /** The endpoint, without credentials. */
  readonly url: string;
  /** The header for HTTP Basic, when the URL has credentials. */
  readonly basic?: string;
  readonly #send: Send;
  readonly #timeout: number;

  constructor(settings: Settings) {
    const endpoint = endpointOf(settings.url);
    if (endpoint.username) {
      const { unescape } = require("node:querystring") as typeof import("node:querystring");
      this.basic = `Basic ${Buffer.from(unescape(`${endpoint.username}:${endpoint.password}`)).toString("base64")}`;
    }
    endpoint.username = endpoint.password = "";
    this.url = endpoint.href;
    this.#timeout = settings.timeout;
    const hasProxy = settings.proxy ?? Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
    const tls = tlsOptions(settings);
    this.#send = hasProxy ? proxied(settings.proxy, tls) : direct(endpoint, tls);
  }

  /** `limit` is the most seconds to wait, for a request that deserves less than the setting `timeout`. */
  async post(request: object, authorization = this.basic, limit = Infinity): Promise<object> {
    const headers = {
      "content-type": "application/json-rpc",
      "accept-encoding": "gzip",
      "user-agent": "pulumi-zabbix",
    };
    const body = JSON.stringify(request);
    const seconds = Math.min(this.#timeout, limit);
    let url = new URL(this.url);
    for (let hops = 0; ; hops++) {
      const reply = await this.#attempt(url, { ...headers, ...(authorization && { authorization }) }, body, seconds);
      const isRedirect = reply.status >= 300 && reply.status < 400;
      const target = isRedirect ? URL.parse(reply.headers.location ?? "", url.href) : null;
      if (!target) return this.#parse(reply);
      if (target.origin !== url.origin || hops === 3) {
        throw new Refusal(
          `${this.url} redirects to ${quote(target.origin + target.pathname)}, and credentials do not follow. ` +
            `If that is your Zabbix, put it in ${howToSet("url")}.`,
        );
      }
      url = target;
    }
  }

  async #attempt(url: URL, headers: Record<string, string>, body: string, seconds: number): Promise<Reply> {
    const signal = AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      const reply = await this.#send(url, headers, body, signal);
      return reply.headers["content-encoding"] === "gzip"
        ? { ...reply, body: await promisify(gunzip)(reply.body) }
        : reply;
    } catch (error) {
      if (signal.aborted) {
        throw new NoAnswer(
          `${this.url} did not answer in ${seconds} s. If it is just slow, raise ${howToSet("timeout")}.`,
          true,
        );
      }
      const { code = "", message } = error as NodeJS.ErrnoException;
      if (/ALERT_.*(CERTIFICATE|UNKNOWN_CA)/.test(code)) {
        throw new Refusal(
          `${this.url} wants a client certificate, and got none that it accepts (${code}). ` +
            `Name a PEM file with one in ${howToSet("certFile")}.`,
        );
      }
      if (/CERT|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER/.test(code)) {
        throw new Refusal(
          `The certificate of ${this.url} is not trusted (${message}). ` +
            `If a private authority signed it, name that authority's PEM file in ${howToSet("caFile")}.`,
        );
      }
      throw new NoAnswer(
        `No answer from ${this.url} (${code || message}). Check ${howToSet("url")} and that Zabbix is up.`,
      );
    }
  }

  #parse({ status, body }: Reply): object {
    const text = body.toString();
    if (status === 200) {
      try {
        const parsed: unknown = JSON.parse(text);
        if (typeof parsed === "object" && parsed && ("result" in parsed || "error" in parsed)) return parsed;
      } catch {
        // Said below. The page is not shown, as it may echo the request.
      }
    }
    const said = `${this.url} answered with HTTP ${status}`;
    if (status === 413 || status === 500 || (status === 200 && /^\s*$|Fatal error|exceeds the limit/.test(text))) {
      throw new TooLarge(`${said} and no result. See PHP's log; memory_limit or post_max_size may be too low.`);
    }
    if (status >= 500 || status === 429)
      throw new NoAnswer(`${said}. Check that Zabbix is up, and run again.`, status === 504);
    if (status === 401) {
      throw new Refusal(
        `${said}. For HTTP Basic in front of Zabbix, put the right user:password@ into ${howToSet("url")}.`,
      );
    }
    throw new Refusal(`${said} and a page that is not the Zabbix API. Set ${howToSet("url")} to the Zabbix site.`);
  }
}
