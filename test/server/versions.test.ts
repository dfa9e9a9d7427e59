import { expect, test } from "vitest";
import * as model from "../../sdk/model";
import { newStack, newZabbix } from "../harness/index.ts";
import { standIn } from "../harness/standIn.ts";

const pixel = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

/** One object of every kind; `n` changes something in most. */
const everyKind = (n: number) => `
import { condition, item, macro, operation, widget } from "pulumi-zabbix";
const n = ${n}, text = "text ${n}", psk = "${String(n).repeat(32)}";
const ping = item.agent({ key: "agent.ping", name: text });
const groups = [new zabbix.HostGroup("hosts", { name: "Hosts " + n })];
const template = new zabbix.Template("T", {
  groups: [new zabbix.TemplateGroup("templates", { name: "Templates " + n })],
  items: [ping], macros: [macro.secret("KEPT")], triggers: [{ name: "Down", expression: ping.last().lt(n) }],
});
const proxy = new zabbix.Proxy("P", { description: text, proxyGroup: new zabbix.ProxyGroup("PG", { description: text }), localAddress: "192.0.2.9" });
const host = new zabbix.Host("H", {
  groups, proxy, templates: [template], macros: [macro.secret("KEPT")], interfaces: [{ ip: "192.0.2.1" }, { ip: "192.0.2.2" + n }],
});
new zabbix.HostEncryption("H", { host, connect: "PSK", pskIdentity: "h", psk });
new zabbix.GlobalMacro("M", { value: text });
const mail = new zabbix.MediaType("Mail", { type: "EMAIL", smtpServer: "mail" + n, smtpHelo: "example.com", smtpEmail: "z@example.com" });
new zabbix.Script("S", { command: "echo " + n });
new zabbix.Connector("C", { url: "http://example.com/" + n });
new zabbix.Autoregistration("agents", { accept: ["PSK"], pskIdentity: "agents", psk });
new zabbix.NetworkDiscovery("N", { iprange: "192.0.2." + n, checks: [{ type: "ICMP" }] });
new zabbix.Maintenance("W", { groups, activeSince: "2030-01-01", activeTill: "2031-01-0" + n, timeperiods: [{ startDate: "2030-03-01T22:00Z" }] });
new zabbix.Correlation("R", { conditions: [{ type: "NEW_EVENT_TAG_VALUE", tag: "state", value: text }], operations: ["CLOSE_OLD"] });
new zabbix.RegularExpression("X", { expressions: [{ expression: text }] });
new zabbix.Service("V", { tags: [{ tag: "sla", value: text }] });
new zabbix.Sla("L", { slo: 90 + n, period: "MONTHLY", effectiveDate: "2030-01-01", timezone: "UTC", serviceTags: [{ tag: "sla" }] });
new zabbix.Settings("settings", { severityNameHigh: text });
new zabbix.Housekeeping("housekeeping", { hkEventsTrigger: n + "00d" });
const role = new zabbix.Role("O", { api: { mode: "ALLOW", methods: [n > 1 ? "*.get" : "host.get"] } });
const team = new zabbix.UserGroup("G", { hostGroups: [{ group: groups[0], permission: "READ" }] });
const user = new zabbix.User("jo", { role, groups: [team], password: "Long-enough-" + n, medias: [{ type: mail, sendto: "u@example.com" }] });
new zabbix.ApiToken("K", { user, rotate: n });
new zabbix.SuperAdmin("admin", { password: "Another-secret-" + n, currentPassword: "zabbix" });
new zabbix.Saml("sso", { idpEntityid: "idp" + n, spEntityid: "sp", ssoUrl: "https://example.com/sso", usernameAttribute: "email" });
new zabbix.LdapDirectory("D", { host: "ldap" + n, baseDn: "dc=example", searchAttribute: "uid" });
new zabbix.Mfa("F", {});
new zabbix.Authentication("authentication", { passwdMinLength: 8 + n });
const tell = [operation.message({ groups: [team], subject: text, message: text })];
new zabbix.TriggerAction("A1", { condition: condition.hostGroup(groups[0]), operations: tell });
for (const kind of ["DiscoveryAction", "AutoregistrationAction", "InternalAction", "ServiceAction"]) new zabbix[kind](kind, { operations: tell });
new zabbix.Dashboard("B", { widgets: [widget.problems({ name: text, groups })] });
const icon = new zabbix.Image("I", { content: "${pixel}" });
new zabbix.Map("Site", { elements: [{ host, x: n, y: 1, icon }, { name: "all", hostGroup: groups[0], x: 99, y: 1 }], links: [{ from: "H", to: "all" }] });
new zabbix.Inquest("strays", { kinds: ["Proxy"] });
`;

test.each(["7.2", "7.4", "8.0"])("every kind goes through a strict stand-in for Zabbix %s", async (release) => {
  for (const { kind } of Object.values(model))
    expect(everyKind(1)).toMatch(new RegExp(`zabbix\\.${kind}\\(|"${kind}"`));
  const zabbix = await newZabbix();
  zabbix.relay.intercept = standIn(release);
  const project = newStack(zabbix);
  await project.program(everyKind(1)).up();
  await project.program(everyKind(2)).up();
  expect(await zabbix.api("item.get", { host: "H", output: ["name"] })).toMatchObject([{ name: "text 2" }]);
  await project.expectClean();
  await project.destroy();
  expect(await zabbix.sql("SELECT count(*) FROM hosts WHERE host IN ('H', 'T')")).toBe("0");
});

test("a server older than 6.0 is refused, and one newer than 8.0 gets a warning", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program('new zabbix.HostGroup("G");');
  zabbix.relay.intercept = standIn("5.4");
  expect((await project.fails("preview")).output).toContain("is Zabbix 5.4. Upgrade it to 6.0 or later.");
  zabbix.relay.intercept = standIn("8.2");
  expect((await project.preview()).output).toContain("Zabbix 8.2 is newer than 8.0");
});
