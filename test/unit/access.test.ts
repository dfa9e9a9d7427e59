import { expect, test } from "vitest";
import { specOf } from "../../sdk/declare/declaration.ts";
import { idp } from "../fixtures/access.ts";
import { declarationOf } from "../fixtures/declarations.ts";
import type { Json } from "../harness/relay.ts";

const psk = "ab".repeat(16);

test.each<[string, Json, string]>([
  ["HostEncryption", { connect: "PSK" }, "pskIdentity is required with PSK"],
  ["HostEncryption", { connect: "PSK", pskIdentity: "a", psk: "abc" }, "psk must be an even number of hexadecimal"],
  ["HostEncryption", { connect: "PSK", pskIdentity: "a", psk: `${psk}\n` }, "psk must be an even number"],
  ["HostEncryption", { issuer: "CN=CA" }, "issuer is only for CERT"],
  ["HostEncryption", { accept: [] }, "accept"],
  ["UserGroup", { hostGroups: [0, 1].map(() => ({ group: "A", permission: "READ" })) }, 'hostGroups: has "A" twice'],
  ["UserGroup", { tagFilters: [{ group: "A", value: "x" }] }, "needs a tag"],
  ["UserGroup", { mfa: "App" }, "mfa is only for mfaStatus ENABLED"],
  ["User", { role: "R", autologin: true, autologout: "15m" }, "exclude each other"],
  ["User", { role: "R", medias: [{ type: "SMS", sendto: "1", period: "weekdays" }] }, "period must be days and hours"],
  ["Role", { ui: { defaultAccess: false } }, "must allow at least one page"],
  ["Role", { api: { access: false, methods: ["host.get"] } }, "api.methods is only for access YES"],
  ["ApiToken", { user: "u", expiresAt: "2030-01-31T12:00" }, 'expiresAt must be "NEVER", or a date'],
  ["ApiToken", { user: "u", expiresAt: Date.UTC(2030, 0) }, "before 2038"],
  ["Saml", { ...idp, provisionStatus: "ENABLED" }, "provisionGroups is required with provisionStatus ENABLED"],
  ["Mfa", { type: "DUO" }, "clientSecret is required with type DUO"],
])("%s refuses %j", (kind, args, message) => {
  expect(() => specOf(declarationOf(kind), args, { name: "x" })).toThrow(message);
});
