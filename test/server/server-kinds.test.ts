import { describe, expect, test } from "vitest";
import type { Applied } from "../../provider/lifecycle/record";
import { active, agreement, mail, psk, range, snmp3, tagged } from "../fixtures/serverKinds.ts";
import { newZabbix, versions } from "../harness/index.ts";
import type { RealVersion } from "../harness/postgres.ts";
import { built, startRun } from "../harness/provider.ts";
import type { Json } from "../harness/relay.ts";

const { kindOf }: typeof import("../../provider/kinds") = built("./provider/kinds");
const { specOf }: typeof import("../../sdk/declare/declaration") = built("./sdk/declare/declaration");
const { apply }: typeof import("../../provider/lifecycle/apply") = built("./provider/lifecycle/apply");
const { against, assess, validate }: typeof import("../../provider/lifecycle/assess") =
  built("./provider/lifecycle/assess");

async function provider(version: RealVersion) {
  const zabbix = await newZabbix(version);
  const run = await startRun(zabbix);
  const records = new Map<string, Applied>();
  /** What a write of these arguments would change, write-only values aside. */
  async function differences(kindName: string, name: string, args: Json): Promise<Json[]> {
    const kind = kindOf(kindName);
    const spec = specOf(kind.declaration, args, { name });
    const [live] = await kind.read({ names: [spec.name] }, run);
    const found = against(run, kind, { spec, memo: {}, keySharers: [] }, live!);
    return found
      .filter(({ shapes }) => shapes[1].secrecy !== "writeOnly")
      .map(({ path, before, after }) => ({ path, before, after }));
  }
  async function preview(kindName: string, name: string, args: Json, keySharers: string[] = []) {
    const kind = kindOf(kindName);
    const desired = { spec: specOf(kind.declaration, args, { name }), adopt: true, keySharers };
    return assess(run, kind, desired, records.get(`${kindName}/${name}`), true);
  }
  async function up(kindName: string, name: string, args: Json, keySharers?: string[]): Promise<void> {
    const [kind, key] = [kindOf(kindName), `${kindName}/${name}`];
    const finding = await preview(kindName, name, args, keySharers);
    await validate(run, kind, finding.change);
    records.set(key, await apply(run, kind, finding, [], records.get(key)));
  }
  async function pulled(kindName: string, name: string): Promise<Json> {
    const kind = kindOf(kindName);
    const [live] = await kind.read({ names: [name] }, run);
    return kind.declaration.argumentsOf(live!);
  }
  return { zabbix, run, differences, preview, up, pulled };
}

/** For each kind, the states that one object goes through. A version before some arguments is the first that has them. */
// prettier-ignore
const journeys: Record<string, Json[]> = {
  MediaType: [
    { ...mail, smtpSecurity: "STARTTLS", smtpVerifyPeer: true, smtpPort: 587, smtpAuthentication: "PASSWORD", username: "u", password: "p", maxSessions: 0 },
    { type: "SMS", gsmModem: "/dev/ttyS1", attempts: 5, status: "DISABLED" },
    { type: "SCRIPT", scriptName: "page.sh", scriptParameters: ["{ALERT.SENDTO}", "-v", 3] },
    { type: "SCRIPT", scriptName: "page.sh", scriptParameters: ["-v"], description: "two\nlines" },
    { type: "WEBHOOK", script: "return 1;", parameters: [{ name: "z" }, { name: "a", value: 1 }], showEventMenu: true, eventMenuUrl: "{EVENT.TAGS.url}", eventMenuName: "Open" },
    { type: "WEBHOOK", script: "return 1;", messageTemplates: [{ eventSource: "SERVICE", operationMode: "UPDATE", message: "a\nb" }, {}] },
    ["6.4", { ...mail, provider: "GMAIL_RELAY" }],
    ["7.4", { ...mail, smtpAuthentication: "OAUTH", clientId: "id" }],
    mail,
  ],
  Script: [
    { type: "SSH", command: "id", authtype: "PUBLIC_KEY", username: "u", publickey: "k.pub", privatekey: "k", port: 2222 },
    { type: "SSH", command: "id", username: "u", password: "p" },
    { type: "TELNET", command: "id", username: "u", scope: "EVENT", userGroup: "Guests", hostAccess: "READ_WRITE", confirmation: "Sure?" },
    { type: "WEBHOOK", command: "return 1;", parameters: [{ name: "b" }, { name: "a", value: "1" }], timeout: "10s" },
    ["6.4", { type: "URL", scope: "HOST", url: "https://cmdb.test/{HOST.HOST}", newWindow: false }],
    ["7.0", { command: "ping {MANUALINPUT}", scope: "HOST", manualinput: true, manualinputPrompt: "Where?", manualinputValidator: "^\\w+$", manualinputDefaultValue: "a" }],
    ["7.0", { command: "ping {MANUALINPUT}", scope: "HOST", manualinput: true, manualinputPrompt: "Where?", manualinputValidatorType: "LIST", manualinputValidator: "a,b" }],
    { type: "IPMI", command: "reset" },
    { command: "id", scope: "HOST" },
  ],
  ProxyGroup: [["7.0", { minOnline: "{$MIN}", failoverDelay: 30 }]],
  Proxy: [
    { accept: ["UNENCRYPTED", "PSK"], ...psk, allowedAddresses: "192.0.2.0/24" },
    { operatingMode: "PASSIVE", address: "192.0.2.1", port: 10052, connect: "PSK", ...psk },
    { operatingMode: "PASSIVE", address: "proxy.test", connect: "CERT", issuer: "CN=ca", subject: "CN=proxy" },
    { accept: ["PSK"], ...psk },
    ["7.0", { proxyGroup: "Mine", localAddress: "192.0.2.1", customTimeouts: true, timeoutScript: "30s" }],
    {},
  ],
  Autoregistration: [{ accept: ["PSK"], pskIdentity: "two", psk: "b".repeat(64) }, { accept: ["UNENCRYPTED"] }],
  NetworkDiscovery: [
    { ...range, proxy: "Mine", checks: [{ type: "ICMP" }, { type: "TCP", ports: "1-10,22" }, { type: "SNMPV2", key: "1.3", snmpCommunity: "public", uniq: true }] },
    { ...range, checks: [{ ...snmp3, snmpv3Securitylevel: "AUTHPRIV", snmpv3Authprotocol: "SHA256", snmpv3Authpassphrase: "a", snmpv3Privprotocol: "AES256", snmpv3Privpassphrase: "b" }] },
    { ...range, status: "DISABLED", delay: "{$DELAY}", checks: [{ ...snmp3, hostSource: "VALUE", nameSource: "IP" }] },
    ["7.0", { ...range, concurrencyMax: 5, checks: [{ type: "ICMP", allowRedirect: true }] }],
  ],
  Connector: [
    ["6.4", { url: "https://a.test", authtype: "BASIC", username: "u", password: "p", maxAttempts: 3, attemptInterval: "2s", itemValueType: ["BINARY"] }],
    ["6.4", { url: "https://a.test", dataType: "EVENTS", tagsEvaltype: "OR", tags: [{ tag: "a", operator: "NOT_LIKE", value: "b" }], verifyPeer: false }],
    ["6.4", { url: "{$URL}", status: "DISABLED" }],
  ],
  Maintenance: [
    { ...active, tagsEvaltype: "OR", tags: [{ tag: "a", operator: "LIKE", value: "b" }], timeperiods: [{ type: "DAILY", every: 2, period: 7259 }, { type: "MONTHLY", day: 31 }] },
    { ...active, maintenanceType: "NO_DATA", timeperiods: [{ type: "MONTHLY", week: "LAST", dayofweek: ["FRIDAY"], month: ["DECEMBER", "JUNE"], period: "1w" }] },
    ["8.0", { ...active, eventNames: [{ value: "CPU" }], timeperiods: [{ type: "DAILY" }] }],
    { ...active, hosts: [], groups: ["Linux servers"], timeperiods: [{ type: "MONTHLY", day: 1 }] },
  ],
  Correlation: [
    { operations: ["CLOSE_NEW", "CLOSE_OLD"], formula: "Z or (Y and not X)", conditions: [tagged("OLD_EVENT_TAG", { formulaid: "X" }), tagged("NEW_EVENT_TAG", { formulaid: "Z" }), tagged("NEW_EVENT_TAG_VALUE", { formulaid: "Y", operator: "LIKE", value: "v" })] },
    { operations: ["CLOSE_OLD"], evaltype: "OR", conditions: [tagged("OLD_EVENT_TAG_VALUE"), { type: "NEW_EVENT_HOST_GROUP", operator: "NOT_EQUAL", group: "Linux servers" }] },
  ],
  RegularExpression: [
    { testString: "a", expressions: [{ type: "CONTAINS_STRING", expression: "a" }, { type: "NOT_CONTAINS_STRING", expression: "a" }] },
    { expressions: [{ type: "CONTAINS_ANY_SUBSTRING", expression: "a,b", caseSensitive: true }] },
  ],
  Service: [
    { propagationRule: "INCREASE", propagationValue: 2, weight: 5, tags: [{ tag: "a" }, { tag: "a", value: "b" }] },
    { propagationRule: "FIXED", propagationStatus: "NOT_CLASSIFIED", statusRules: [{ type: "WEIGHT_LESS_THAN", limitValue: 500, limitStatus: "OK", newStatus: "INFO" }] },
    {},
  ],
  Sla: [
    { ...agreement, timezone: "Europe/Riga", period: "MONTHLY", schedule: [{ days: ["SUNDAY", "SATURDAY"] }, { days: ["MONDAY"], to: "12:00" }, { days: ["FRIDAY"], to: "12:00" }] },
    { ...agreement, status: "DISABLED", excludedDowntimes: [{ name: "a", from: "2030-05-01T10:00:30+03:00", to: "2030-05-02" }] },
  ],
  Settings: [
    { defaultInventoryMode: "DISABLED", serverCheckInterval: false, alertUserGroup: "Guests", maxPeriod: "3y", severityColorInfo: "00ff00" },
    ["7.0", { timeoutZabbixAgent: "5s", auditlogMode: false }],
    ["7.4", { proxySecretsProvider: "SERVER" }],
  ],
  Housekeeping: [{ hkTrends: 0, hkEventsTrigger: "52w", hkAuditMode: false }],
};

describe.each(versions)("on %s", (version) => {
  test("each kind goes from any variant to the next, or says which Zabbix it needs", async () => {
    const { run, differences, up, pulled } = await provider(version);
    for (const [kind, journey] of Object.entries(journeys)) {
      for (const stage of journey) {
        const [since, args] = Array.isArray(stage) ? stage : ["6.0", stage];
        const label = `${kind} ${JSON.stringify(args)}`;
        if (!run.api.has(since)) {
          await expect
            .soft(up(kind, "Mine", args), label)
            .rejects.toThrow(`needs Zabbix ${since}, and this is ${version}`);
          continue;
        }
        await expect(up(kind, "Mine", args), label).resolves.toBeUndefined();
        expect.soft(await differences(kind, "Mine", args), label).toEqual([]);
        const keys = args.psk && { psk: args.psk, pskIdentity: args.pskIdentity };
        expect.soft(await differences(kind, "Mine", { ...(await pulled(kind, "Mine")), ...keys }), label).toEqual([]);
      }
    }
  });

  test("all that a new installation holds can be declared with no difference", async () => {
    const { run, differences, pulled, up } = await provider(version);
    for (const kind of ["MediaType", "Script", "NetworkDiscovery", "RegularExpression"]) {
      const rows = await run.directory.all(kind);
      expect(rows.length).toBeGreaterThan(0);
      for (const { name } of rows as Json[]) {
        expect.soft(await differences(kind, name, await pulled(kind, name)), `${kind} ${name}`).toEqual([]);
      }
    }
    for (const kind of ["Settings", "Housekeeping", "Autoregistration"]) {
      const args = await pulled(kind, kind);
      expect.soft(await differences(kind, kind, args), kind).toEqual([]);
      // Zabbix takes back every field that it gives.
      const spec = specOf(kindOf(kind).declaration, args, { name: kind });
      await kindOf(kind).write([{ spec, memo: {}, keySharers: [] }], run);
    }
    await up("Script", "Ping", { ...(await pulled("Script", "Ping")), description: "ours" });
  });

  test("a discovery check keeps its id while an action refers to it", async () => {
    const { zabbix, up } = await provider(version);
    const ids = async () => {
      const [{ dchecks }] = await zabbix.api("drule.get", { filter: { name: "Lan" }, selectDChecks: "extend" });
      return Object.fromEntries(dchecks.map(({ ports, dcheckid }: Json) => [ports, dcheckid]));
    };
    await up("NetworkDiscovery", "Lan", {
      ...range,
      checks: [{ type: "HTTP" }, { type: "HTTP", ports: 81 }, { type: "FTP" }],
    });
    const before = await ids();
    await zabbix.api("action.create", {
      name: "Found",
      eventsource: 1,
      filter: { evaltype: 0, conditions: [{ conditiontype: 19, operator: 0, value: before[80] }] },
      operations: [{ operationtype: 2 }],
    });
    await up("NetworkDiscovery", "Lan", {
      ...range,
      checks: [{ type: "SSH" }, { type: "HTTP", ports: 82 }, { type: "HTTP", ports: 81 }],
    });
    expect(await ids()).toEqual({ 22: expect.not.stringMatching(`^${before[21]}$`), 81: before[81], 82: before[80] });
  });

  test("a namesake of a service is never taken for it", async () => {
    const { zabbix, preview, up } = await provider(version);
    await up("Service", "Database", {});
    const { serviceids } = await zabbix.api("service.create", { name: "Database", algorithm: 0, sortorder: 7 });
    expect(await preview("Service", "Database", {})).toMatchObject({ situation: "recorded", drift: [] });
    await up("Service", "Database", { weight: 3 });
    expect(await zabbix.api("service.get", { serviceids })).toMatchObject([{ sortorder: "7", weight: "0" }]);
    await expect(up("Service", "Disk", { parents: ["Database"] })).rejects.toThrow('service "Database" is ambiguous');
  });

  test("the settings that a program leaves out may change freely", async () => {
    const { zabbix, preview, up } = await provider(version);
    await up("Settings", "settings", { searchLimit: 10 });
    await zabbix.api("settings.update", { max_in_table: 7 });
    expect(await preview("Settings", "settings", { searchLimit: 10 })).toMatchObject({ drift: [], edits: [] });
  });
});

test("a media type from a 6.0 file is recognised on 7.0", async () => {
  const { run, up } = await provider("7.0");
  const kind = kindOf("MediaType");
  const cases: [Json, Json][] = [
    [
      { ...mail, messageFormat: "TEXT" },
      { type: "EMAIL", smtp_server: "mail.test", smtp_helo: "test", smtp_email: "z@mail.test", content_type: "TEXT" },
    ],
    [
      { type: "SCRIPT", scriptName: "a", scriptParameters: ["x", "y"] },
      { type: "SCRIPT", script_name: "a", parameters: ["x", "y"] },
    ],
  ];
  for (const [args, entry] of cases) {
    await up("MediaType", "Old", args);
    const [live] = await kind.read({ names: ["Old"] }, run);
    const spec = { name: "Old", body: { format: "6.0", name: "Old", ...entry } };
    expect(against(run, kind, { spec, memo: {}, keySharers: [] }, live!)).toEqual([]);
  }
});

test("what Zabbix would refuse of an email media type is refused before the write", async () => {
  const { up, pulled } = await provider("7.0");
  const gmail = await pulled("MediaType", "Gmail");
  await up("MediaType", "Gmail", gmail);
  await expect(up("MediaType", "Gmail", { ...gmail, attempts: 9 })).rejects.toThrow(
    "password is required with provider GMAIL.",
  );
  const old = await provider("6.0");
  await expect(old.up("MediaType", "Mail", { ...mail, smtpHelo: "" })).rejects.toThrow(
    "smtpHelo is required on Zabbix 6.0.",
  );
});

test("proxies that share a PSK identity get a new key together", async () => {
  const { zabbix, up } = await provider("7.0");
  const names = ["one", "two"];
  for (const key of ["a".repeat(32), "b".repeat(32)]) {
    for (const name of names) await up("Proxy", name, { accept: ["PSK"], pskIdentity: "shared", psk: key }, names);
    expect(await zabbix.sql("SELECT DISTINCT tls_psk_identity, tls_psk FROM proxy")).toBe(`shared|${key}`);
  }
});
