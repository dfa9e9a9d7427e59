import { authentication } from "../../../sdk/model/access/authentication";
import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Change, Live, Query, Zabbix } from "../../kind/kind";

/** Users, groups, roles and the authentication settings as they will be once the changes checked so far are applied. */
export class Forecast {
  constructor(
    readonly zabbix: Zabbix,
    readonly changes = new Map<string, Change | undefined>(),
    readonly reads = new Map<string, Promise<Live | undefined>>(),
  ) {}

  /** This forecast with one more change; without a spec, the object goes. */
  with(kind: string, { live, spec }: Partial<Change>): Forecast {
    const change = spec && { spec, live, memo: {}, keySharers: [] };
    const entries = [live, spec].flatMap((it) => (it ? [[`${kind}/${it.name}`, change] as const] : []));
    return new Forecast(this.zabbix, new Map<string, Change | undefined>([...this.changes, ...entries]), this.reads);
  }

  /** The id of the object that will have this name; none while it is yet to be created. */
  async idOf(kind: string, name: string): Promise<string | undefined> {
    const key = `${kind}/${name}`;
    return (this.changes.has(key) ? this.changes.get(key)?.live : await this.#read(kind, { names: [name] }))?.id;
  }

  async bodyOf(kind: string, name: string): Promise<Tree | undefined> {
    const key = `${kind}/${name}`;
    if (!this.changes.has(key)) return (await this.#read(kind, { names: [name] }))?.body;
    const change = this.changes.get(key);
    return change && { ...change.live?.body, ...change.spec.body };
  }

  async settings(): Promise<Tree> {
    return (await this.bodyOf(authentication.kind, authentication.noun))!;
  }

  async groupsOf({ groups }: Tree): Promise<Tree[]> {
    const bodies = await Promise.all([groups ?? []].flat().map((name) => this.bodyOf("UserGroup", textOf(name))));
    return bodies.filter((body) => body !== undefined);
  }

  /** What checks a member's password. Of several groups, the last of these ways wins. */
  async methodFor(groups: Tree[]): Promise<string> {
    const way = ["INTERNAL", "LDAP", "DISABLED"].findLast((it) => groups.some(({ guiAccess }) => guiAccess === it));
    return way && way !== "DISABLED" ? way : textOf((await this.settings()).authenticationType);
  }

  /** The provider's own user. */
  async self(): Promise<Tree> {
    const { userid } = await this.zabbix.api.account();
    const { name, body } = (await this.#read("User", { ids: [userid] }))!;
    return this.changes.get(`User/${name}`)?.spec.body ?? body;
  }

  #read(kind: string, query: Query): Promise<Live | undefined> {
    const key = JSON.stringify([kind, query]);
    const read = async (): Promise<Live | undefined> =>
      (await this.zabbix.directory.kindOf(kind).read(query, this.zabbix))[0];
    if (!this.reads.has(key)) this.reads.set(key, read());
    return this.reads.get(key)!;
  }
}

const forecasts = new WeakMap<Zabbix, Forecast>();

export function forecastOf(zabbix: Zabbix): Forecast {
  if (!forecasts.has(zabbix)) forecasts.set(zabbix, new Forecast(zabbix));
  return forecasts.get(zabbix)!;
}

export const addToForecast = (zabbix: Zabbix, kind: string, change: Partial<Change>): void =>
  void forecasts.set(zabbix, forecastOf(zabbix).with(kind, change));
