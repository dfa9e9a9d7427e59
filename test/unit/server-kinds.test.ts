import { expect, test } from "vitest";
import { specOf } from "../../sdk/declare/declaration.ts";
import { declarationOf } from "../fixtures/declarations.ts";
import { active, agreement, mail, psk, range, snmp3, tagged } from "../fixtures/serverKinds.ts";
import type { Json } from "../harness/relay.ts";

test("a media type's arguments lack what the server kept from an earlier variant", () => {
  const body = {
    format: "6.0",
    name: "a",
    type: "SMS",
    gsm_modem: "/dev/ttyS0",
    username: "old",
    content_type: "TEXT",
  };
  const args = declarationOf("MediaType").argumentsOf({ name: "a", body });
  expect(args).toEqual({ name: "a", type: "SMS", gsmModem: "/dev/ttyS0" });
});

const weekly = { timeperiods: [{ type: "WEEKLY", dayofweek: ["MONDAY"] }] };

// prettier-ignore
test.each<[string, Json, string]>([
  ["MediaType", { type: "EMAIL" }, "smtpServer is required with type EMAIL."],
  ["MediaType", { ...mail, password: "p" }, "password is only for smtpAuthentication PASSWORD."],
  ["MediaType", { ...mail, messageTemplates: [{ eventSource: "DISCOVERY", operationMode: "UPDATE" }] }, "must be PROBLEM for DISCOVERY events."],
  ["MediaType", { ...mail, messageTemplates: [{}, { subject: "s" }] }, 'has "TRIGGERS PROBLEM" twice.'],
  ["Script", { command: "id", menuPath: "Tools" }, "menuPath is only for scope HOST or EVENT."],
  ["Script", { type: "URL", url: "https://a.test" }, "scope must be HOST or EVENT with type URL."],
  ["Proxy", { proxyGroup: "Sites" }, "localAddress is required with proxyGroup."],
  ["Proxy", { connect: "PSK", ...psk }, "connect is only for operatingMode PASSIVE."],
  ["Proxy", { accept: ["PSK"] }, "psk is required"],
  ["Proxy", { timeoutScript: "9s" }, "timeoutScript is only for customTimeouts YES."],
  ["Autoregistration", { accept: ["CERT"] }, "must be one of UNENCRYPTED, PSK."],
  ["NetworkDiscovery", { ...range, checks: [{ type: "TCP" }] }, "checks[0].ports is required with type TCP."],
  ["NetworkDiscovery", { ...range, checks: [{ ...snmp3, uniq: true }, { ...snmp3, key: "1.4", uniq: true }] }, "2 have uniq YES."],
  ["Maintenance", { ...active, ...weekly, activeSince: "2030-01-01T10:00" }, "activeSince must be a day such as"],
  ["Maintenance", { ...active, ...weekly, activeSince: "2030-02-30" }, "activeSince must be a day such as"],
  ["Maintenance", { ...active, ...weekly, activeTill: "2039-01-01" }, "from 1970 to 2037"],
  ["Maintenance", { ...active, ...weekly, activeTill: "2030-01-01T00:00:59Z" }, "activeTill must be after activeSince."],
  ["Maintenance", { ...active, ...weekly, hosts: [] }, "groups is required unless there are hosts."],
  ["Maintenance", { ...active, timeperiods: [{ type: "MONTHLY" }] }, "give either it or dayofweek."],
  ["Maintenance", { ...active, timeperiods: [{ type: "DAILY", startTime: "24:00" }] }, 'from "00:00" to "23:59"'],
  ["Correlation", { operations: ["CLOSE_OLD"], conditions: [tagged("OLD_EVENT_TAG")], formula: "A or B" }, "no condition has the label B."],
  ["Service", { propagationRule: "FIXED" }, "propagationStatus is required with propagationRule FIXED."],
  ["Sla", { ...agreement, schedule: [{ days: ["MONDAY"], from: "22:00", to: "6:00" }] }, "split hours that pass midnight"],
  ["Housekeeping", { hkHistory: "5m" }, "hkHistory must be 0 or from 1h to"],
])("%s refuses %j", (kind, args, problem) => {
  expect(() => specOf(declarationOf(kind), args, { name: "x" })).toThrow(problem);
});
