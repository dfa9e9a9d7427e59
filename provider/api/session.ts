import { Refusal } from "../../sdk/core/refusal";
import type { Login } from "../../sdk/core/spec";
import { quote } from "../../sdk/core/text";
import { ApiError } from "./errors";
import { howToSet, type Settings } from "./settings";

export const rotationAdvice =
  "If it changed since the last `up`, give `refresh` and `destroy` the flag --run-program: " +
  "without it they use the configuration saved in the state.";

/** The credential of a run. It logs in once, as Zabbix locks an account after five failures. */
export class Session {
  readonly #configured: Login;
  #token?: Promise<string>;
  #current?: Login;
  /** What an earlier run set this account's login to, and what this run sets it to. */
  applied?: Login;
  declared?: Login;

  constructor(
    readonly settings: Settings,
    readonly logIn: (login: Login) => Promise<string>,
  ) {
    this.#configured = { user: settings.user ?? "", password: settings.password ?? "" };
  }

  /** The login in use; none with an API token. */
  get current(): Login | undefined {
    return this.#current;
  }

  token(): Promise<string> {
    const { token } = this.settings;
    this.#token ??= token
      ? Promise.resolve(token.trim())
      : this.#firstOf(this.applied, this.#configured, this.declared);
    return this.#token;
  }

  /** The session that this run has opened, if any. A login that is under way is waited for. */
  async opened(): Promise<string | undefined> {
    return this.settings.token ? undefined : this.#token?.catch(() => undefined);
  }

  /** Logs in again after Zabbix has ended `token`, as it does when the password changes. */
  async renew(token: string): Promise<void> {
    const latest = this.#token;
    const isRenewedAlready = (await latest) !== token || this.#token !== latest;
    if (!isRenewedAlready) this.#token = this.#firstOf(this.declared, this.#current);
  }

  /** Whether the next run of this program would try this login. */
  willKnow({ user, password }: Login): boolean {
    return this.#distinct(this.declared, this.#configured).some((it) => it.user === user && it.password === password);
  }

  /** A login that only renames the account keeps the configured password. */
  #distinct(...candidates: (Login | undefined)[]): Login[] {
    const logins = candidates.flatMap((it) =>
      it ? { user: it.user, password: it.password || this.#configured.password } : [],
    );
    return [...new Map(logins.map((it) => [JSON.stringify(it), it])).values()];
  }

  async #firstOf(...candidates: (Login | undefined)[]): Promise<string> {
    let detail = "";
    for (const login of this.#distinct(...candidates)) {
      try {
        const token = await this.logIn(login);
        this.#current = login;
        return token;
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        detail = error.detail;
      }
    }
    throw new Refusal(
      `Zabbix refused the login of ${quote(this.#configured.user)}: ${detail} ` +
        `Check ${howToSet("user")} and ${howToSet("password")}. ${rotationAdvice}`,
    );
  }
}
