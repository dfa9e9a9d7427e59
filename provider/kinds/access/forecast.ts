import { authentication } from "../../../sdk/model/access/authentication";
import { user } from "../../../sdk/model/access/user";
import { userGroup } from "../../../sdk/model/access/userGroup";
import type { Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import type { Declaring } from "../../kind/declared";
import type { Change, Live, Query, Zabbix } from "../../kind/kind";

type User = BodyOf<typeof user>;
type Group = BodyOf<typeof userGroup>;
type Settings = BodyOf<typeof authentication>;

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
    const changes = new Map(this.changes);
    if (live) changes.set(`${kind}/${live.name}`, change);
    if (spec) changes.set(`${kind}/${spec.name}`, change);
    return new Forecast(this.zabbix, changes, this.reads);
  }

  /** The id of the object that will have this name; none while it is yet to be created. */
  async idOf(kind: string, name: string): Promise<string | undefined> {
    const key = `${kind}/${name}`;
    return (this.changes.has(key) ? this.changes.get(key)?.live : await this.#read(kind, { names: [name] }))?.id;
  }

  async bodyOf<Body extends Tree>({ kind }: Declaring<Body>, name: string): Promise<Body | undefined> {
    const key = `${kind}/${name}`;
    if (!this.changes.has(key)) return (await this.#read(kind, { names: [name] }))?.body as Body | undefined;
    const change = this.changes.get(key);
    return change && ({ ...change.live?.body, ...change.spec.body } as Body);
  }

  async settings(): Promise<Settings> {
    return (await this.bodyOf(authentication, authentication.noun))!;
  }

  async groupsOf({ groups }: User): Promise<Group[]> {
    const bodies = await Promise.all(groups.map((name) => this.bodyOf(userGroup, name)));
    return bodies.filter((body) => body !== undefined);
  }

  /** What checks a member's password. Of several groups, the last of these ways wins. */
  async methodFor(groups: Group[]): Promise<Settings["authenticationType"]> {
    const way = (["INTERNAL", "LDAP", "DISABLED"] as const).findLast((it) =>
      groups.some(({ guiAccess }) => guiAccess === it),
    );
    return way && way !== "DISABLED" ? way : (await this.settings()).authenticationType;
  }

  /** The provider's own user. */
  async self(): Promise<User> {
    const { userid } = await this.zabbix.api.account();
    const { name, body } = (await this.#read(user.kind, { ids: [userid] }))!;
    return (this.changes.get(`${user.kind}/${name}`)?.spec.body ?? body) as User;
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

export function addToForecast(zabbix: Zabbix, kind: string, change: Partial<Change>): void {
  forecasts.set(zabbix, forecastOf(zabbix).with(kind, change));
}
