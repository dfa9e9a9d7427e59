import { bareImport } from "./conformance/bare.ts";
import type { Zabbix } from "./harness/zabbix.ts";

export const awkward = "a \"b\" 'c' `d` ${e} \\f */ \u2028 ../g";

/** Credentials that Zabbix gives back. */
export const readable = ["community-7f3a", "ssh-9c1d", "db-55e2", "hook-81b0", "proxy-3d4e"];

const uuid = (digit: number): string => `${digit}`.repeat(12) + "4000" + "8".repeat(16);
const ping = { key: "ping", name: "Ping", type: "TRAP" };
const host = (name: string, contents: object): object => ({
  host: name,
  name,
  groups: [{ name: "My/hosts" }],
  ...contents,
});

const document = {
  version: "7.0",
  template_groups: [{ uuid: uuid(1), name: "My/templates" }],
  host_groups: [{ uuid: uuid(2), name: "My/hosts" }],
  templates: ["My app", "My APP"].map((name, index) => ({
    uuid: uuid(3 + index),
    template: name,
    name: `${name} ${awkward}`,
    description: `${awkward}\n${awkward} \nend`,
    groups: [{ name: "My/templates" }],
    macros: [{ macro: "{$LIMIT}", value: "5" }],
    items: [
      {
        uuid: uuid(5 + index),
        key: "queue",
        name: "class",
        type: "TRAP",
        triggers: [{ uuid: uuid(7 + index), name: awkward, expression: `min(/${name}/queue,5m)>{$LIMIT}` }],
      },
    ],
  })),
  hosts: [
    host("My web", {
      templates: [{ name: "My app" }],
      interfaces: [{ type: "SNMP", port: "161", interface_ref: "if1", details: { community: readable[0] } }],
      items: [
        { ...ping, value_type: "CHAR", inventory_link: "OS" },
        { key: "ssh.run[x]", name: "Run", type: "SSH", username: "u", password: readable[1], params: "true" },
        {
          key: "web",
          name: "Web",
          type: "HTTP_AGENT",
          url: "http://localhost",
          http_proxy: `http://u:${readable[4]}@localhost`,
        },
      ],
      macros: [
        { macro: "{$DB.PASSWORD}", value: readable[2] },
        { macro: "{$HIDDEN}", type: "SECRET_TEXT", value: "unreadable" },
      ],
      inventory_mode: "AUTOMATIC",
      inventory: { os: "filled by an item", location: "Rack 4" },
    }),
    host("My db", { items: [ping] }),
    host("My discovered", {}),
  ],
  triggers: [{ name: "Both are down", expression: "last(/My web/ping)=0 and last(/My db/ping)=0" }],
  media_types: [
    { name: "My hook", type: "WEBHOOK", script: "return 1;", parameters: [{ name: "token", value: readable[3] }] },
  ],
};

/** Makes objects whose names start with "My", without this package. */
export async function populate(zabbix: Zabbix): Promise<void> {
  await bareImport(zabbix, "json", JSON.stringify({ zabbix_export: document }));
  const idOf = (name: string): Promise<string> => zabbix.sql(`SELECT hostid FROM hosts WHERE host = '${name}'`);
  const [web, db] = [await idOf("My web"), await idOf("My db")];
  await zabbix.sql(`UPDATE hosts SET flags = 4 WHERE host = 'My discovered'`);
  await zabbix.sql(`UPDATE items SET status = 1 WHERE hostid = ${web} AND key_ = 'queue'`);
  await zabbix.api("host.update", { hostid: db, tls_connect: 2, tls_psk_identity: "db", tls_psk: "ab".repeat(16) });
  const { userdirectoryids } = await zabbix.api("userdirectory.create", {
    idp_type: 1,
    name: "My directory",
    host: "localhost",
    port: 389,
    base_dn: "dc=example",
    search_attribute: "uid",
    bind_dn: "cn=zabbix",
    bind_password: "unreadable",
    description: "before",
  });
  await zabbix.api("user.create", { username: "My provisioned", passwd: "f81d4fae-7dec", roleid: "1" });
  await zabbix.sql(`UPDATE users SET userdirectoryid = ${userdirectoryids[0]} WHERE username = 'My provisioned'`);
  await zabbix.api("action.create", {
    name: `My::action ${awkward}`,
    eventsource: 0,
    filter: {
      evaltype: 3,
      formula: "A and not B",
      conditions: [
        { formulaid: "A", conditiontype: 4, operator: 5, value: "4" },
        { formulaid: "B", conditiontype: 1, operator: 0, value: db },
      ],
    },
    operations: [{ operationtype: 0, opmessage: { default_msg: 1 }, opmessage_usr: [{ userid: "1" }] }],
  });
}
