// An edit of a kind other than a template or a host sends, and changes in the database, only what it names.
import { describe, expect, test } from "vitest";
import { idp } from "../fixtures/access.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import type { RealVersion } from "../harness/postgres.ts";
import type { Call, Json } from "../harness/relay.ts";
import { watchRows } from "../harness/rowChanges.ts";

/** Words with spaces between them, for both versions or for each. */
type Words = string | Record<RealVersion, string>;

/** The arguments that change; the parameters that are then sent beside the id; and the rows that change. */
type Edit = [change: Json, sent: Words, rows: Words];

interface Story {
  kind: string;
  /** The methods that write it, where they are not `<kind>.update`. */
  methods?: string[];
  only?: RealVersion;
  args: Json;
  /** Each builds on those before it. */
  edits: Edit[];
}

const server = "Zabbix server";
const by = (on70: string, on60: string): Words => ({ "7.0": on70, "6.0": on60 });
const gif = (colour: string): string =>
  Buffer.from(`47494638396101000100800000${colour}0000002c00000000010001000002024401003b`, "hex").toString("base64");

const mail = { type: "Email", sendto: "a@mail.test" };
const sms = { type: "SMS", sendto: "1" };
const mapping = { name: "mail", type: "Email", attribute: "mail" };
const phone = { name: "phone", type: "SMS", attribute: "phone" };
const members = { name: "*", role: "User role", userGroups: ["Guests"] };
const provisioned = {
  provisionStatus: "ENABLED",
  groupName: "cn",
  provisionGroups: [members],
  provisionMedia: [mapping, phone],
};
const message = { type: "MESSAGE", users: ["Admin"] };
const high = { type: "SEVERITY", operator: "MORE_EQUAL", value: "HIGH" };
const [web, ping] = [{ type: "HTTP" }, { type: "ICMP" }];
const reading = { group: "Linux servers", permission: "READ" };

const host = {
  name: "a",
  host: server,
  x: 10,
  y: 10,
  problemIcon: "Cloud_(24)",
  tags: [{ tag: "t" }],
  urls: [{ name: "u", url: "https://a.test" }],
};
const moved = { ...host, x: 20, problemIcon: undefined };
const [cloud, rack] = [
  { name: "b", label: "Cloud", x: 100, y: 10 },
  { name: "c", label: "Rack", x: 200, y: 10 },
];
const down = { host: "Watched", name: "Down" };
const link = { from: "a", to: "b", triggers: [down] };
const box = { x: 0, y: 0, text: "Box" };

const clock = { type: "GENERIC", id: "clock", name: "Time", x: 0, y: 0, width: 12, height: 3 };
const problems = { type: "PROBLEMS", name: "Open", x: 12, y: 0, width: 24, height: 3, showLines: 10 };
const [first, second] = [
  { name: "One", widgets: [clock, problems] },
  { name: "Two", displayPeriod: 60, widgets: [clock] },
];
const longer = { ...first, widgets: [clock, { ...problems, showLines: 20 }] };

// prettier-ignore
const stories: Story[] = [
  { kind: "HostGroup", args: {}, edits: [[{ name: "Renamed" }, "name", "hstgrp.name"]] },
  { kind: "TemplateGroup", only: "7.0", args: {}, edits: [[{ name: "Renamed" }, "name", "hstgrp.name"]] },
  { kind: "GlobalMacro", methods: ["usermacro.updateglobal"], args: { name: "KEY", type: "SECRET_TEXT", value: "first-secret" }, edits: [
    [{ description: "d" }, "description", "globalmacro.description"],
    [{ value: "second-secret" }, "value", "globalmacro.value"],
    [{ type: "TEXT" }, "type value", "globalmacro.type"],
  ] },
  { kind: "Role", args: { ui: { except: ["monitoring.maps"] }, api: { methods: ["host.get"] } }, edits: [
    [{ actions: { except: ["close_problems"] } }, "rules", "+role_rule"],
    [{ name: "Renamed" }, "name", "role.name"],
  ] },
  { kind: "UserGroup", args: { hostGroups: [reading], templateGroups: [{ group: "Templates", permission: "READ" }], tagFilters: [{ group: "Linux servers" }] }, edits: [
    [{ debugMode: "ENABLED" }, "debug_mode", "usrgrp.debug_mode"],
    [{ hostGroups: [{ ...reading, permission: "READ_WRITE" }] }, by("hostgroup_rights", "rights"), "rights.permission"],
  ] },
  { kind: "User", args: { password: "Kx83-long-enough", role: "User role", groups: ["Guests"], medias: [mail, sms], autologin: false, autologout: "0s" }, edits: [
    [{ surname: "Smith" }, "surname", "users.surname"],
    [{ medias: [sms, { ...mail, active: "DISABLED" }] }, "medias", "media.active"],
    [{ medias: [sms, { ...mail, active: "DISABLED", sendto: "b@mail.test" }] }, "medias", by("media.sendto", "+media -media")],
    [{ autologin: true }, "autologin autologout", "users.autologin"],
  ] },
  { kind: "ApiToken", methods: ["token.update"], args: { user: "Admin" }, edits: [[{ description: "d" }, "description", "token.description"]] },
  { kind: "Mfa", only: "7.0", args: { type: "DUO", apiHostname: "duo.test", clientid: "a", clientSecret: "duo-secret" }, edits: [[{ clientid: "b" }, "clientid", "mfa.clientid"]] },
  { kind: "Authentication", args: { passwdMinLength: 8, ldapCaseSensitive: true }, edits: [[{ passwdMinLength: 9 }, "passwd_min_length", "config.passwd_min_length"]] },
  { kind: "Saml", only: "6.0", methods: ["authentication.update"], args: idp, edits: [[{ signMessages: true }, "saml_sign_messages", "config.saml_sign_messages"]] },
  { kind: "Saml", only: "7.0", methods: ["userdirectory.update", "authentication.update"], args: { ...idp, ...provisioned, disabledUserGroup: "Disabled" }, edits: [
    [{ signMessages: true }, "sign_messages", "userdirectory_saml.sign_messages"],
    [{ samlCaseSensitive: false }, "saml_case_sensitive", "config.saml_case_sensitive"],
    [{ provisionMedia: [phone, { ...mapping, attribute: "email" }] }, "provision_media", "userdirectory_media.attribute"],
    [{ provisionGroups: [{ ...members, role: "Guest role" }] }, "provision_groups", "userdirectory_idpgroup.roleid"],
  ] },
  { kind: "LdapDirectory", only: "7.0", methods: ["userdirectory.update"], args: { host: "a.test", baseDn: "dc=a", searchAttribute: "uid", bindDn: "cn=z", bindPassword: "bind-secret", groupMembership: "memberOf", ...provisioned }, edits: [
    [{ port: 636 }, "port", "userdirectory_ldap.port"],
    [{ host: "b.test" }, "host bind_password", "userdirectory_ldap.host"],
    [{ provisionMedia: [{ ...mapping, name: "email" }, phone] }, "provision_media", "userdirectory_media.name"],
    [{ provisionStatus: "DISABLED", provisionGroups: [], provisionMedia: [] },
      "provision_status group_name user_username user_lastname group_basedn group_member group_membership user_ref_attr",
      "userdirectory.provision_status -userdirectory_media -userdirectory_media -userdirectory_idpgroup -userdirectory_usrgrp"],
  ] },
  { kind: "HostEncryption", methods: ["host.update"], args: { host: server, connect: "CERT", accept: ["PSK"], pskIdentity: "host", psk: "a".repeat(32) }, edits: [
    [{ issuer: "CN=ca" }, "tls_issuer", "hosts.tls_issuer"],
    [{ psk: "b".repeat(32) }, "tls_psk tls_psk_identity", "hosts.tls_psk"],
    [{ accept: ["CERT"], pskIdentity: undefined, psk: undefined }, "tls_accept tls_psk tls_psk_identity", "hosts.tls_accept hosts.tls_psk hosts.tls_psk_identity"],
  ] },
  { kind: "Autoregistration", args: { accept: ["PSK"], pskIdentity: "agents", psk: "c".repeat(32) }, edits: [[{ accept: ["PSK", "UNENCRYPTED"] }, "tls_accept", "config.autoreg_tls_accept"]] },
  { kind: "Proxy", args: { operatingMode: "PASSIVE", address: "192.0.2.1", connect: "PSK", pskIdentity: "proxy", psk: "d".repeat(32) }, edits: [
    [{ description: "d" }, "description", by("proxy.description", "hosts.description")],
    [{ port: 10052 }, by("port", "interface"), by("proxy.port", "interface.port")],
  ] },
  { kind: "ProxyGroup", only: "7.0", args: {}, edits: [[{ minOnline: 2 }, "min_online", "proxy_group.min_online"]] },
  { kind: "TriggerAction", methods: ["action.update"], args: { conditions: [high, { type: "TRIGGER", host: "Watched", value: "Down", priority: "HIGH" }], operations: [message], recoveryOperations: [message] }, edits: [
    [{ escPeriod: "2h" }, "esc_period", "actions.esc_period"],
    [{ evaltype: "OR" }, "filter", "actions.evaltype"],
    [{ operations: [{ ...message, escStepTo: 3 }] }, "operations", "operations.esc_step_to"],
  ] },
  ...["InternalAction", "ServiceAction", "DiscoveryAction", "AutoregistrationAction"].map((kind): Story => (
    { kind, methods: ["action.update"], args: { operations: [message] }, edits: [[{ status: "DISABLED" }, "status", "actions.status"]] }
  )),
  { kind: "Connector", only: "7.0", args: { url: "https://a.test", authtype: "BEARER", token: "bearer-secret", tags: [{ tag: "a" }] }, edits: [[{ maxSenders: 2 }, "max_senders", "connector.max_senders"]] },
  { kind: "Correlation", args: { operations: ["CLOSE_OLD"], conditions: [{ type: "OLD_EVENT_TAG", tag: "a" }] }, edits: [
    [{ description: "d" }, "description", "correlation.description"],
    [{ evaltype: "AND" }, "filter", "correlation.evaltype"],
  ] },
  { kind: "Maintenance", args: { activeSince: "2030-01-01", activeTill: "2031-01-01", hosts: [server], tags: [{ tag: "a" }], timeperiods: [{ type: "DAILY" }] }, edits: [
    [{ activeTill: "2032-01-01" }, "active_till", "maintenances.active_till"],
    [{ groups: ["Linux servers"] }, "groups", "+maintenances_groups"],
  ] },
  { kind: "NetworkDiscovery", methods: ["drule.update"], args: { iprange: "192.0.2.1", status: "DISABLED", checks: [web, ping] }, edits: [
    [{ iprange: "192.0.2.2" }, "iprange", "drules.iprange"],
    [{ checks: [ping, { ...web, ports: 8080 }] }, "dchecks", "dchecks.ports"],
  ] },
  { kind: "RegularExpression", methods: ["regexp.update"], args: { expressions: [{ expression: "a" }] }, edits: [[{ testString: "a" }, "test_string", "regexps.test_string"]] },
  { kind: "Script", args: { type: "SSH", scope: "HOST", command: "id", username: "u", password: "ssh-secret", hostGroup: "Linux servers" }, edits: [
    [{ command: "w" }, "command", "scripts.command"],
    [{ hostGroup: undefined }, "groupid", "scripts.groupid"],
  ] },
  { kind: "Service", args: { propagationRule: "INCREASE", problemTags: [{ tag: "a" }] }, edits: [
    [{ weight: 2 }, "weight", "services.weight"],
    [{ propagationValue: 2 }, "propagation_value", "services.propagation_value"],
    [{ propagationRule: "DECREASE" }, "propagation_rule propagation_value", "services.propagation_rule"],
  ] },
  { kind: "Sla", args: { slo: 99, effectiveDate: "2030-01-01", serviceTags: [{ tag: "a" }], schedule: [{ days: ["MONDAY"], to: "12:00" }, { days: ["MONDAY"], from: "10:00" }] }, edits: [
    [{ slo: 99.5 }, "slo", "sla.slo"],
    [{ schedule: [{ days: ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"] }] }, "schedule", "-sla_schedule"],
  ] },
  { kind: "Settings", args: { searchLimit: 900, maxPeriod: "3y" }, edits: [[{ searchLimit: 800 }, "search_limit", "config.search_limit"]] },
  { kind: "Housekeeping", args: { hkAudit: "40d", hkSessions: "40d" }, edits: [[{ hkAudit: "50d" }, "hk_audit", "config.hk_audit"]] },
  { kind: "MediaType", args: { type: "WEBHOOK", script: "return 1;\n", parameters: [{ name: "a" }], messageTemplates: [{ message: "a\nb" }] }, edits: [
    [{ attempts: 5 }, "maxattempts", "media_type.maxattempts"],
    [{ parameters: [{ name: "a", value: "b" }] }, "parameters", "media_type_param.value"],
    [{ messageTemplates: [{ message: "a\nb" }, { eventSource: "SERVICE" }] }, "message_templates", "+media_type_message"],
    [{ name: "Renamed", attempts: undefined, status: "DISABLED" }, "name maxattempts status", "media_type.name media_type.maxattempts media_type.status"],
  ] },
  { kind: "Image", args: { content: gif("ffffff") }, edits: [
    [{ name: "Renamed" }, "name", "images.name"],
    [{ content: gif("ff0000") }, "image", "images.image"],
  ] },
  { kind: "Map", args: { elements: [host, cloud, rack], links: [link], shapes: [box], lines: [{ x1: 0, y1: 0, x2: 5, y2: 5 }] }, edits: [
    [{ width: 900 }, "width", "sysmaps.width"],
    [{ elements: [cloud, rack, moved] }, "selements", "sysmaps_elements.x sysmaps_elements.iconid_on"],
    [{ links: [{ ...link, to: "c", triggers: [{ ...down, color: "FF0000" }] }] }, "links", "sysmaps_links.selementid2 sysmaps_link_triggers.color"],
    [{ shapes: [{ ...box, text: "Crate" }], lines: [{ x1: 1, y1: 0, x2: 5, y2: 5 }] }, "shapes lines", "sysmap_shape.text sysmap_shape.x"],
    [{ elements: [moved, cloud, { name: "d", hostGroup: "Linux servers", x: 300, y: 10 }], links: [{ from: "a", to: "d" }] }, "selements links",
      "+sysmaps_elements -sysmaps_elements +sysmaps_links -sysmaps_links -sysmaps_link_triggers"],
  ] },
  { kind: "Dashboard", args: { pages: [first, second], users: [{ user: "guest" }] }, edits: [
    [{ autoStart: false }, "auto_start", "dashboard.auto_start"],
    [{ pages: [longer, second] }, "pages", "widget_field.value_int"],
    [{ pages: [longer, { widgets: [{ ...clock, name: undefined }] }] }, "pages", "dashboard_page.name dashboard_page.display_period widget.name"],
    [{ pages: [{ widgets: [{ ...clock, name: undefined }] }, longer] }, "pages", "dashboard_page.sortorder dashboard_page.sortorder"],
  ] },
];

const idFields =
  /^(userdirectory|usrgrp|globalmacro|role|token|mfa|proxy|proxy_group|action|connector|correlation|maintenance|drule|regexp|script|service|sla|mediatype|image|sysmap|dashboard|user|host)id$/;

/** Each parameter of each write, as in `user.update surname`. */
function parametersOf(writes: Call[]): string[] {
  const fieldsOf = (method: string, object: Json): string[] =>
    Object.keys(object).filter((field) => !idFields.test(field) && !(field === "groupid" && method.includes("group.")));
  return writes.flatMap(({ method, params }) =>
    [params].flat().flatMap((object) => fieldsOf(method, object).map((field) => `${method} ${field}`)),
  );
}

describe.each(versions)("on %s", (version) => {
  const listOf = (words: Words): string[] => (typeof words === "string" ? words : words[version]).split(" ");

  // The edits of all kinds go together, one of each in a round.
  test("an edit sends only what differs, and changes no other row", async () => {
    const zabbix = await newZabbix(version);
    const [hostid] = (await zabbix.api("host.create", { host: "Watched", groups: [{ groupid: 2 }] })).hostids;
    await zabbix.api("item.create", { hostid, name: "Up", key_: "up", type: 2, value_type: 3 });
    await zabbix.api("trigger.create", { description: "Down", expression: "last(/Watched/up)=0", priority: 4 });

    const stack = newStack(zabbix);
    const told = stories.filter(({ only = version }) => only === version);
    const upTo = (round: number) => {
      const lines = told.map(({ kind, args, edits }) => {
        const edited = Object.assign({}, args, ...edits.slice(0, round).map(([change]) => change));
        return `new zabbix.${kind}("My ${kind}", ${JSON.stringify(edited)});`;
      });
      return stack.program(lines.join("\n")).up("--skip-preview");
    };
    await upTo(0);
    const changedRows = await watchRows(zabbix);

    for (let round = 1; told.some(({ edits }) => edits.length >= round); round++) {
      const expected = { sent: [] as string[], rows: [] as string[] };
      for (const { kind, methods = [`${kind.toLowerCase()}.update`], edits } of told.filter(
        (it) => it.edits[round - 1],
      )) {
        const [, sent, rows] = edits[round - 1]!;
        const methodFor = (field: string): string => methods.at(field.startsWith("saml_") ? -1 : 0)!;
        expected.sent.push(...listOf(sent).map((field) => `${methodFor(field)} ${field}`));
        expected.rows.push(...listOf(rows));
      }
      const { writes, report } = await upTo(round);
      expect.soft(parametersOf(writes).sort(), `round ${round}`).toEqual(expected.sent.sort());
      expect.soft(await changedRows(), `round ${round}`).toEqual(expected.rows.sort());
      expect
        .soft(
          report.filter(({ effect }) => effect),
          `round ${round}`,
        )
        .toEqual([]);
    }
    await stack.expectClean();
  });
});
