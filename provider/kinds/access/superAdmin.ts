import { superAdmin } from "../../../sdk/model/access/user";
import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { pick, textOf } from "../../../sdk/core/tree";
import { accountRequest, checkLogin, defaultAccountId, users, type Account } from "./account";
import { explainLeftOut } from "../../kind/leftOut";
import type { Kind } from "../../kind/kind";

export const kind: Kind<Account> = {
  declaration: superAdmin,
  table: () => users,
  explain: explainLeftOut,
  isUnset: () => true,

  async read(_, { api }) {
    const [raw] = await api.get("user", { output: ["username", "name", "surname"], userids: [defaultAccountId] });
    if (!raw) {
      throw new Refusal(
        "the account that Zabbix was installed with is deleted, or hidden from this user. Declare a User instead.",
      );
    }
    const body = { username: textOf(raw.username), firstName: textOf(raw.name), surname: textOf(raw.surname) };
    return [{ id: defaultAccountId, name: superAdmin.noun, body, raw }];
  },

  view: ({ spec, live }) => (spec.body.username ? pick(live.body, "username") : {}),
  auditedSecret: async (field, { spec }) =>
    field === "user.passwd" && spec.body.password ? [{ field: "password" }] : undefined,

  async check(change, zabbix) {
    const username = textOf(change.spec.body.username);
    const holder = username && (await zabbix.directory.ids("User", [username])).get(username);
    if (holder && holder !== defaultAccountId) {
      throw new Refusal(`username: another user is called ${quote(username)}. Choose another name.`);
    }
    await checkLogin(change, zabbix);
  },

  async write(changes, zabbix) {
    for (const change of changes) {
      const { username } = change.spec.body;
      const request = await accountRequest(username === change.live?.body.username ? {} : { username }, change, zabbix);
      if (request.username ?? request.passwd)
        await zabbix.api.call("user.update", { userid: defaultAccountId, ...request });
    }
  },
};
