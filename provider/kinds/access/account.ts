import type { authentication } from "../../../sdk/model/access/authentication";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { stockLogin, type user } from "../../../sdk/model/access/user";
import { Refusal, refuseIfAny } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { omit, textOf, type Tree } from "../../../sdk/core/tree";
import { ApiError } from "../../api/errors";
import { howToSet } from "../../api/settings";
import type { Change, Table, Zabbix } from "../../kind/kind";
import { forecastOf } from "./forecast";

/** What a `User` and the `SuperAdmin` both have, or may have. */
export type Account = Pick<
  Partial<BodyOf<typeof user>>,
  "username" | "password" | "currentPassword" | "firstName" | "surname"
>;

export const users: Table = { object: "user", auditType: 0, id: "userid", name: "username" };

/** The account that every installation starts with. */
export const defaultAccountId = "1";

export const isSelf = async ({ live }: Pick<Change, "live">, { api }: Zabbix): Promise<boolean> =>
  live?.id === (await api.account()).userid;

/** The password to send, if any: not one that was sent before, nor the one that this run has logged in with. */
async function newPassword(change: Change<Account>, zabbix: Zabbix): Promise<string | undefined> {
  const password = textOf(change.spec.body.password);
  if (!password || password === change.previous?.body.password) return undefined;
  return password === zabbix.api.session.current?.password && (await isSelf(change, zabbix)) ? undefined : password;
}

const passwordRules = [
  ["CASE", /[A-Z].*[a-z]|[a-z].*[A-Z]/s, "a capital and a small Latin letter"],
  ["DIGITS", /\d/, "a digit"],
  ["SPECIAL", /[ -/:-@[-`{-~]/, "a special character"],
] as const;

function weaknesses(password: string, account: Account, settings: BodyOf<typeof authentication>): string[] {
  const { passwdMinLength = 0, passwdCheckRules: rules = [] } = settings;
  const lacks = passwordRules.flatMap(([rule, pattern, what]) =>
    rules.includes(rule) && !pattern.test(password) ? `have ${what}` : [],
  );
  if ([...password].length < passwdMinLength) lacks.push(`have at least ${passwdMinLength} characters`);
  const names = [account.username, account.firstName, account.surname].map((it) => textOf(it).toLowerCase());
  if (rules.includes("SIMPLE") && names.some((name) => name && password.toLowerCase().includes(name))) {
    lacks.push("not contain the username, the first name or the surname");
  }
  return lacks.map((it) => `password must ${it}, by this server's rules. Choose another.`);
}

/** Refuses a password that the server's rules would, and a login of the provider's that the next run would not find. */
export async function checkLogin(change: Change<Account>, zabbix: Zabbix): Promise<void> {
  const { api } = zabbix;
  const account = { ...change.live?.body, ...change.spec.body };
  const password = await newPassword(change, zabbix);
  if (password && (await api.account()).isSuperAdmin) {
    refuseIfAny(weaknesses(password, account, await forecastOf(zabbix).settings()));
  }
  const { current } = api.session;
  if (!current || !(await isSelf(change, zabbix))) return;
  const next = { user: textOf(account.username), password: password ?? current.password };
  if (api.session.willKnow(next)) return;
  throw new Refusal(
    `the provider logs in with this account, and the next run could not. Declare its username and its password, and ` +
      `set ${howToSet("user")} to ${quote(next.user)}; or make this change with an API token.`,
  );
}

/** Zabbix changes one's own password only for one who knows it. An update with nothing else tells whether one does. */
async function presentPassword({ spec, previous, live }: Change<Account>, { api }: Zabbix): Promise<string> {
  if (api.session.current) return api.session.current.password;
  const stock = live!.id === defaultAccountId && stockLogin.password;
  for (const known of new Set([previous?.body.password, spec.body.currentPassword, spec.body.password, stock])) {
    if (!known) continue;
    try {
      await api.call("user.update", { userid: live!.id, current_passwd: known });
      return textOf(known);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    }
  }
  throw new Refusal(
    "Zabbix changes the password of the token's own user only given the present one. Put it in currentPassword.",
  );
}

/** The parameters that change an account, with the password if it is to be sent. */
export async function accountRequest(request: Tree, change: Change<Account>, zabbix: Zabbix): Promise<Tree> {
  const changed = omit(request, "passwd");
  const passwd = await newPassword(change, zabbix);
  if (!passwd || !zabbix.api.supports("currentPassword") || !(await isSelf(change, zabbix)))
    return { ...changed, passwd };
  const present = await presentPassword(change, zabbix);
  return present === passwd ? changed : { ...changed, passwd, current_passwd: present };
}
