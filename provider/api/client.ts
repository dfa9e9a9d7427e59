import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "../../sdk/core/refusal";
import { textOf, type Tree } from "../../sdk/core/tree";
import { atLeast, oldestVersion, type Version } from "../../sdk/core/version";
import { ApiError, NoAnswer, TooLarge } from "./errors";
import { rotationAdvice, Session } from "./session";
import { howToSet, type Settings } from "./settings";
import { Transport } from "./transport";
import { features, type Feature } from "./versions";

/** Milliseconds before each further attempt. */
export const pauses = [250, 1000, 3000];

const isRead = (method: string): boolean => /\.(get|export|version|checkAuthentication)$/.test(method);

/** How often a call that failed in this way may be sent again. */
function retriesAfter(error: unknown, method: string): number {
  if (error instanceof ApiError) {
    // A transaction that collided with another client's was rolled back, so it is safe to repeat.
    const hasCollided = /SQL statement execution has failed|Database error occurred|DBEXECUTE_ERROR/.test(error.detail);
    return hasCollided ? 2 * pauses.length : 0;
  }
  const isRepeatable = isRead(method) || method === "user.login";
  if (!(error instanceof NoAnswer) || !isRepeatable) return 0;
  return error instanceof TooLarge ? 1 : pauses.length;
}

/** For a call that the run can do without: it is sent once, and waited for no longer than this. */
export interface Haste {
  seconds: number;
}

export interface Account {
  userid: string;
  username: string;
  isSuperAdmin: boolean;
}

/** The JSON-RPC API of one Zabbix. */
export class Client {
  readonly session: Session;
  readonly #transport: Transport;
  #version: Version = "";
  #patch = 0;
  #account?: Promise<Account>;

  private constructor(settings: Settings) {
    this.#transport = new Transport(settings);
    this.session = new Session(settings, ({ user, password }) =>
      this.#request("user.login", { username: user, password }),
    );
  }

  static async connect(settings: Settings): Promise<Client> {
    const client = new Client(settings);
    const release = await client.#request<string>("apiinfo.version", {});
    client.#version = release.split(".", 2).join(".");
    client.#patch = Number.parseInt(release.split(".")[2] ?? "0");
    if (!client.has(oldestVersion)) {
      throw new Refusal(`${client.url} is Zabbix ${client.version}. Upgrade it to ${oldestVersion} or later.`);
    }
    if (client.#transport.basic && client.supports("bearerTokenOnly")) {
      throw new Refusal(
        `Zabbix ${client.version} takes its token in the Authorization header, which HTTP Basic needs too. ` +
          `Exempt api_jsonrpc.php from HTTP Basic, and take user:password@ out of ${howToSet("url")}.`,
      );
    }
    return client;
  }

  get url(): string {
    return this.#transport.url;
  }

  get version(): Version {
    return this.#version;
  }

  /** Whether the server is this version or a later one. */
  has(version: Version): boolean {
    return atLeast(this.#version, version);
  }

  /** Whether the server refuses to delete what an action names. Older ones disable the action. */
  get protectsActions(): boolean {
    return this.has("7.4") || (this.#version === "7.0" && this.#patch >= 10);
  }

  supports(feature: Feature): boolean {
    return this.has(features[feature]);
  }

  async call<Result = Tree>(method: string, params: object, haste?: Haste): Promise<Result> {
    for (let renewed = false; ; renewed = true) {
      const token = await this.session.token();
      try {
        return await this.#request<Result>(method, params, token, haste);
      } catch (error) {
        const isLoggedOut =
          error instanceof ApiError && /^(Session terminated|Not authori[sz]ed|API token expired)/.test(error.detail);
        if (!isLoggedOut) throw error;
        if (!this.session.current) {
          throw new Refusal(
            `Zabbix refused the token in ${howToSet("token")}: ${error.detail} Set a valid one. ${rotationAdvice}`,
          );
        }
        if (renewed) throw error;
        await this.session.renew(token);
      }
    }
  }

  /** `<object>.get`. Zabbix ignores an empty list of ids or names and returns everything; this returns nothing. */
  async get(object: string, params: Record<string, unknown>, haste?: Haste): Promise<Tree[]> {
    const lists = [
      ...Object.entries(params).filter(([name]) => name.endsWith("ids")),
      ...Object.entries(params.filter ?? {}),
    ];
    if (lists.some(([, list]) => Array.isArray(list) && list.length === 0)) return [];
    return this.call<Tree[]>(`${object}.get`, params, haste);
  }

  /** The user that the run acts as. */
  account(): Promise<Account> {
    this.#account ??= this.#readAccount();
    return this.#account;
  }

  /** Ends the session of a login by password, which Zabbix would otherwise keep open, by default for good. */
  async logOut(): Promise<void> {
    const token = await this.session.opened();
    // The work is done, and a session that has ended already is as good.
    if (token) await this.#request("user.logout", {}, token, { seconds: 3 }).catch(() => {});
  }

  async #readAccount(): Promise<Account> {
    const token = await this.session.token();
    const user = await this.#request<Tree>(
      "user.checkAuthentication",
      this.session.current ? { sessionid: token } : { token },
    );
    return { userid: textOf(user.userid), username: textOf(user.username), isSuperAdmin: textOf(user.type) === "3" };
  }

  async #request<Result>(method: string, params: object, token?: string, haste?: Haste): Promise<Result> {
    const inBody = !this.supports("bearerToken") || this.#transport.basic !== undefined;
    const request = { jsonrpc: "2.0", id: 1, method, params, auth: inBody ? token : undefined };
    for (let attempt = 0; ; attempt++) {
      try {
        const reply = await this.#transport.post(
          request,
          token && !inBody ? `Bearer ${token}` : undefined,
          haste?.seconds,
        );
        const { result, error } = reply as { result: Result; error?: Tree };
        if (error) throw new ApiError(method, textOf(error.data) || textOf(error.message));
        return result;
      } catch (error) {
        if (haste || attempt >= retriesAfter(error, method)) throw error;
        await sleep(pauses[attempt % pauses.length]! * (0.5 + Math.random()));
      }
    }
  }
}
