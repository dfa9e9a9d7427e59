import { lifecycleTest, type Row } from "../harness/lifecycle.ts";

lifecycleTest("groups and global macros", (zabbix, version) => {
  const first = async (method: string, params: object) => (await zabbix.api(method, params))[0];
  const group = (kind: string, object: string): Row => ({
    kind,
    name: kind,
    args: [`{ name: "${kind}/One" }`, `{ name: "${kind}/Two" }`],
    get: () => first(`${object}.get`, { search: { name: `${kind}/` } }),
    holds: [{ name: `${kind}/One` }, { name: `${kind}/Two` }],
    drift: ({ groupid }) => zabbix.api(`${object}.update`, { groupid, name: `${kind}/Three` }),
    reported: `name: ${kind}/Three on the server, ${kind}/Two in code`,
    remove: ({ groupid }) => zabbix.api(`${object}.delete`, [groupid]),
  });
  const macro = (name: string, type: string, values: string[], change: object, reported: string): Row => ({
    kind: "GlobalMacro",
    name,
    args: [
      `{ type: "${type}", value: "${values[0]}", description: "first" }`,
      `{ type: "${type}", value: "${values[1]}" }`,
    ],
    async get() {
      const row = await zabbix.sql(`SELECT row_to_json(m) FROM globalmacro m WHERE macro = '{$${name}}'`);
      return row ? JSON.parse(row) : undefined;
    },
    holds: [
      { value: values[0], description: "first" },
      { value: values[1], description: "" },
    ],
    drift: ({ globalmacroid }) => zabbix.api("usermacro.updateglobal", { globalmacroid, ...change }),
    reported,
    remove: ({ globalmacroid }) => zabbix.api("usermacro.deleteglobal", [globalmacroid]),
    resends: type === "SECRET_TEXT" ? ["usermacro.updateglobal"] : [],
  });
  return [
    group("HostGroup", "hostgroup"),
    group("TemplateGroup", version === "6.0" ? "hostgroup" : "templategroup"),
    macro("PLAIN", "TEXT", ["1", ""], { value: "3" }, "value: 3 on the server, (empty) in code"),
    macro(
      "HIDDEN",
      "SECRET_TEXT",
      ["s3cret-one", "s3cret-two"],
      { value: "theirs" },
      "value: a secret value was changed",
    ),
    macro("VAULTED", "VAULT", ["a/b:c", "a/b:d"], { type: 0, value: "x" }, "type: TEXT on the server, VAULT in code"),
  ];
});
