import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newStack, newZabbix, vendorFolder, versions } from "../harness/index.ts";
import { lifecycleTest, type Row } from "../harness/lifecycle.ts";
import type { Json } from "../harness/relay.ts";

const keys = ["1".repeat(32), "2".repeat(32), "3".repeat(32)];

interface Case extends Pick<Row, "holds" | "reported" | "resends"> {
  args: [Json, Json];
  /** More parameters of `get`, and the update behind the stack's back. */
  select?: string[];
  drift: Json;
  /** Others refer to it. */
  needed?: boolean;
}

lifecycleTest("server objects", (zabbix, version) => {
  const is7 = version === "7.0";
  const source = ({ args }: Case): Row["args"] => [JSON.stringify(args[0]), JSON.stringify(args[1])];
  const row = (kind: string, name: string, object: string, id: string, it: Case): Row => ({
    ...it,
    kind,
    name,
    args: source(it),
    async get() {
      const selected = Object.fromEntries((it.select ?? []).map((list) => [`select${list}`, "extend"]));
      const rows: Json[] = await zabbix.api(`${object}.get`, selected);
      return rows.find((found) => (found.host ?? found.name) === name);
    },
    drift: (found) => zabbix.api(`${object}.update`, { [id]: found[id], ...it.drift }),
    remove: it.needed ? undefined : (found) => zabbix.api(`${object}.delete`, [found[id]]),
  });
  const singleton = (kind: string, it: Case): Row => ({
    ...it,
    kind,
    name: kind,
    args: source(it),
    get: () => zabbix.api(`${kind.toLowerCase()}.get`, { output: "extend" }),
    drift: () => zabbix.api(`${kind.toLowerCase()}.update`, it.drift),
    stays: true,
  });
  const mail = { type: "EMAIL", smtpServer: "mail.test", smtpHelo: "test", smtpEmail: "z@mail.test" };
  const login = { smtpAuthentication: "PASSWORD", username: "zabbix" };
  const webhook = { type: "WEBHOOK", script: "var a;\nreturn 'OK';" };
  const covered = { activeSince: "2030-01-01", activeTill: "2031-01-01T01:00:59+01:00", groups: ["Linux servers"] };
  const agreement = { effectiveDate: "2030-01-01", serviceTags: [{ tag: "sla" }] };
  const pair = { type: "EVENT_TAG_PAIR", oldtag: "link", newtag: "link" };

  const since70 = [
    row("ProxyGroup", "Sites", "proxygroup", "proxy_groupid", {
      args: [{ minOnline: 2, description: "first" }, { failoverDelay: "2m" }],
      holds: [{ min_online: "2" }, { min_online: "1", failover_delay: "2m", description: "" }],
      drift: { failover_delay: "5m" },
      reported: "failoverDelay: 5m on the server, 2m in code",
    }),
    row("Connector", "Lake", "connector", "connectorid", {
      args: [
        {
          url: "https://lake.test",
          authtype: "BEARER",
          token: "first-token",
          tags: [{ tag: "a", operator: "EXISTS" }],
        },
        { url: "https://lake.test", itemValueType: ["UNSIGNED", "FLOAT"] },
      ],
      select: ["Tags"],
      holds: [
        { token: "first-token", item_value_type: "31", tags: [{ tag: "a", operator: "12" }] },
        { token: "", item_value_type: "9", tags: [] },
      ],
      drift: { item_value_type: 13 },
      reported: "+ value type LOG: only on the server",
    }),
  ];
  return [
    ...(is7 ? since70 : []),
    row("MediaType", "Mail", "mediatype", "mediatypeid", {
      args: [
        { ...mail, ...login, password: "first-password", messageTemplates: [{ subject: "Down" }] },
        { ...mail, ...login, password: "second-password", messageFormat: "TEXT" },
      ],
      select: ["MessageTemplates"],
      holds: [
        {
          passwd: "first-password",
          status: "0",
          message_templates: [{ eventsource: "0", recovery: "0", subject: "Down" }],
        },
        { passwd: "second-password", [is7 ? "message_format" : "content_type"]: "0", message_templates: [] },
      ],
      drift: { passwd: "their-password" },
      reported: "~ password: a secret value was changed on the server",
    }),
    row("MediaType", "Chat", "mediatype", "mediatypeid", {
      args: [
        { ...webhook, parameters: [{ name: "to", value: "{ALERT.SENDTO}" }] },
        { ...webhook, parameters: [{ name: "bot_token", value: "ours" }] },
      ],
      holds: [{ parameters: [{ name: "to" }] }, { parameters: [{ name: "bot_token", value: "ours" }] }],
      drift: { parameters: [{ name: "bot_token", value: "theirs" }] },
      reported: "parameter bot_token value: a secret value was changed on the server",
    }),
    row("Script", "Restart", "script", "scriptid", {
      args: [
        { type: "SSH", command: "reboot", username: "root", password: "first-password", hostGroup: "Linux servers" },
        { scope: "HOST", command: "reboot", executeOn: "AGENT", menuPath: "Power" },
      ],
      holds: [
        { type: "2", scope: "1", password: "first-password", groupid: "2" },
        { type: "0", scope: "2", password: "", groupid: "0", execute_on: "0", menu_path: "Power" },
      ],
      drift: { groupid: "4" },
      reported: 'hostGroup: "Zabbix servers" on the server, (empty) in code',
    }),
    row("Proxy", "riga", "proxy", "proxyid", {
      args: [
        { operatingMode: "PASSIVE", address: "riga.test" },
        { allowedAddresses: "192.0.2.1", accept: ["PSK", "CERT"], pskIdentity: "riga", psk: keys[0] },
      ],
      holds: is7
        ? [
            { operating_mode: "1", address: "riga.test" },
            { operating_mode: "0", allowed_addresses: "192.0.2.1", tls_accept: "6" },
          ]
        : [{ status: "6" }, { status: "5", proxy_address: "192.0.2.1", tls_accept: "6" }],
      drift: { tls_accept: 4 },
      reported: "- accepted mode PSK: missing on the server",
      resends: ["proxy.update"],
      needed: true,
    }),
    row("NetworkDiscovery", "Office", "drule", "druleid", {
      args: [
        { iprange: "192.0.2.1-9", checks: [{ type: "HTTP" }] },
        { iprange: "192.0.2.1-9", checks: [{ type: "HTTP", ports: 8080 }], proxy: "riga" },
      ],
      select: ["DChecks"],
      holds: [{ dchecks: [{ type: "4", ports: "80" }] }, { dchecks: [{ ports: "8080" }] }],
      drift: { [is7 ? "proxyid" : "proxy_hostid"]: "0" },
      reported: "proxy: (empty) on the server, riga in code",
    }),
    row("Maintenance", "Patching", "maintenance", "maintenanceid", {
      args: [
        { ...covered, timeperiods: [{ startDate: "2030-03-01T22:00:30-02:00", period: "90m" }], tags: [{ tag: "os" }] },
        {
          ...covered,
          maintenanceType: "NO_DATA",
          timeperiods: [{ type: "WEEKLY", dayofweek: ["SUNDAY", "MONDAY"], startTime: "2:30" }],
        },
      ],
      select: ["Timeperiods", "Tags"],
      holds: [
        {
          active_since: "1893456000",
          active_till: "1924992000",
          timeperiods: [{ start_date: "1898640000", period: "5400" }],
        },
        {
          maintenance_type: "1",
          tags: [],
          timeperiods: [{ timeperiod_type: "3", dayofweek: "65", start_time: "9000" }],
        },
      ],
      drift: { active_till: 1924992000 + 3600 },
      reported: "activeTill: 2031-01-01T01:00Z on the server, 2031-01-01 in code",
    }),
    row("Correlation", "Links", "correlation", "correlationid", {
      args: [
        { conditions: [pair], operations: ["CLOSE_OLD"] },
        {
          conditions: [pair, { type: "NEW_EVENT_HOST_GROUP", group: "Linux servers" }],
          formula: "B and not A",
          operations: ["CLOSE_NEW"],
        },
      ],
      select: ["Filter", "Operations"],
      holds: [
        { filter: { evaltype: "0", conditions: [{ type: "3", oldtag: "link" }] }, operations: [{ type: "0" }] },
        { filter: { evaltype: "3" }, operations: [{ type: "1" }] },
      ],
      drift: { operations: [{ type: 0 }, { type: 1 }] },
      reported: "+ operation CLOSE_OLD: only on the server",
    }),
    row("RegularExpression", "Disks", "regexp", "regexpid", {
      args: [
        { expressions: [{ expression: "^sd" }] },
        { expressions: [{ type: "CONTAINS_ANY_SUBSTRING", expression: "sd/vd", expDelimiter: "/" }] },
      ],
      select: ["Expressions"],
      holds: [
        { expressions: [{ expression_type: "3" }] },
        { expressions: [{ expression_type: "1", exp_delimiter: "/" }] },
      ],
      drift: { expressions: [{ expression_type: 1, expression: "sd/vd", exp_delimiter: "/", case_sensitive: 1 }] },
      reported: "expression sd/vd caseSensitive: YES on the server, NO in code",
    }),
    row("Service", "Database", "service", "serviceid", {
      args: [
        { parents: ["Shop"], propagationRule: "FIXED", propagationStatus: "OK" },
        { parents: ["Shop"], problemTags: [{ tag: "db", operator: "LIKE", value: "pg" }] },
      ],
      select: ["Parents", "ProblemTags"],
      holds: [
        { parents: [{ name: "Shop" }], propagation_rule: "4", propagation_value: "-1" },
        { parents: [{ name: "Shop" }], propagation_rule: "0", problem_tags: [{ tag: "db", operator: "2" }] },
      ],
      drift: { parents: [] },
      reported: "- parent Shop: missing on the server",
    }),
    row("Service", "Shop", "service", "serviceid", {
      args: [
        {},
        { statusRules: [{ type: "PERCENT_AT_LEAST", limitValue: 50, limitStatus: "HIGH", newStatus: "DISASTER" }] },
      ],
      select: ["StatusRules", "Children"],
      holds: [
        { algorithm: "2", children: [{ name: "Database" }] },
        { children: [{ name: "Database" }], status_rules: [{ type: "1", limit_status: "4", new_status: "5" }] },
      ],
      drift: { algorithm: 0 },
      reported: "algorithm: SET_OK on the server, MOST_CRITICAL_ONE in code",
      needed: true,
    }),
    row("Sla", "Gold", "sla", "slaid", {
      args: [
        { ...agreement, slo: 99.9, excludedDowntimes: [{ name: "Move", from: "2030-01-02", to: "2030-01-03" }] },
        { ...agreement, slo: 99, schedule: [{ days: ["MONDAY"], from: "9:00", to: "17:00" }] },
      ],
      select: ["Schedule", "ExcludedDowntimes"],
      holds: [
        { slo: "99.9", status: "1", excluded_downtimes: [{ period_from: "1893542400", period_to: "1893628800" }] },
        { slo: "99", excluded_downtimes: [], schedule: [{ period_from: "118800", period_to: "147600" }] },
      ],
      drift: { schedule: [{ period_from: 32400, period_to: 61200 }] },
      reported: '+ hours "09:00 17:00" day SUNDAY: only on the server',
    }),
    singleton("Autoregistration", {
      args: [
        { accept: ["PSK"], pskIdentity: "agents", psk: keys[1] },
        { accept: ["UNENCRYPTED", "PSK"], pskIdentity: "agents", psk: keys[2] },
      ],
      holds: [{ tls_accept: "2" }, { tls_accept: "3" }],
      drift: { tls_accept: 1 },
      reported: /autoregistration.*\n.*accepted mode PSK: missing on the server/,
      resends: ["autoregistration.update"],
    }),
    singleton("Settings", {
      args: [
        { searchLimit: 500, severityNameHigh: "Major" },
        { searchLimit: 600, discoveryGroup: "Linux servers" },
      ],
      holds: [
        { search_limit: "500", severity_name_4: "Major", max_in_table: "50" },
        { search_limit: "600", severity_name_4: "Major", discovery_groupid: "2" },
      ],
      drift: { search_limit: 700 },
      reported: "searchLimit: 700 on the server, 600 in code",
    }),
    singleton("Housekeeping", {
      args: [{ hkHistoryGlobal: true, hkHistory: "14d" }, { hkHistoryGlobal: false }],
      holds: [
        { hk_history_global: "1", hk_history: "14d" },
        { hk_history_global: "0", hk_history: "14d" },
      ],
      drift: { hk_history_global: 1 },
      reported: "hkHistoryGlobal: YES on the server, NO in code",
    }),
  ];
});

test.each(versions)("the vendor's media type files apply on %s, and then preview clean", async (version) => {
  const zabbix = await newZabbix(version);
  const folder = join(vendorFolder(version), "media");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".yaml"));
  await zabbix.sql("DELETE FROM opmessage; DELETE FROM media_type");
  const regex = {
    name: "Mounts",
    expressions: [{ type: "NOT_MATCHES_REGEX", expression: "^/run", case_sensitive: "YES" }],
  };
  const project = newStack(zabbix)
    .write("regex.json", JSON.stringify({ zabbix_export: { version: "8.0", global_regexes: [regex] } }))
    .program(
      `new zabbix.ExportFile("media", { path: ${JSON.stringify(folder)} });
       new zabbix.ExportFile("regex", { path: "regex.json" });`,
    );

  await project.up();
  expect(files.length).toBeGreaterThan(20);
  expect((await zabbix.api("mediatype.get", { output: ["name"] })).length).toBeGreaterThanOrEqual(files.length);
  expect(await zabbix.api("regexp.get", { filter: { name: "Mounts" }, selectExpressions: "extend" })).toMatchObject([
    { expressions: [{ expression_type: "4", expression: "^/run", case_sensitive: "1" }] },
  ]);
  await project.expectClean();
});
