import { z } from "zod";
import { refuseIfAny } from "../../core/refusal";
import { quote } from "../../core/text";
import { textOf, type Tree } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { ref, words, writeOnly } from "../../declare/fields";
import { strictSet } from "./fields";

const mode = words({ UNENCRYPTED: 1, PSK: 2, CERT: 4 });

/** The encryption of a host or a proxy. `encryptionOf` completes it. */
export const encryptionFields = {
  /** How the server connects to it. */
  connect: mode.meta({ api: "tls_connect" }).default("UNENCRYPTED"),
  /** The connections from it that the server accepts. Default: the same as `connect`. */
  accept: strictSet(mode).min(1).meta({ api: "tls_accept", key: [], bits: true, noun: "accepted mode" }).optional(),
  /** The name of the key, for `PSK`. It travels unencrypted, and has one key across the server. */
  pskIdentity: z.string().min(1).max(128).meta({ api: "tls_psk_identity" }).optional(),
  /** The key, for `PSK`: 32 to 512 hexadecimal digits, as from `openssl rand -hex 32`. */
  psk: writeOnly()
    .regex(/^([\da-fA-F]{2}){16,256}$/, "must be an even number of hexadecimal digits, from 32 to 512")
    .meta({ api: "tls_psk", secrecy: "writeOnly" })
    .optional(),
  /** The issuer that its certificate must have, for `CERT`. Default: any. */
  issuer: z.string().max(1024).meta({ api: "tls_issuer" }).default(""),
  /** The subject that its certificate must have, for `CERT`. Default: any. */
  subject: z.string().max(1024).meta({ api: "tls_subject" }).default(""),
};

export const usesMode = ({ connect, accept }: Tree, wanted: "PSK" | "CERT"): boolean =>
  [connect, accept].flat().includes(wanted);

/** Arguments with `accept` filled in. Refuses credentials that the modes lack, or have no use for. */
export function encryptionOf<Args extends Tree>(args: Args): Args {
  const unused = (wanted: "PSK" | "CERT", ...fields: string[]): string[] =>
    fields
      .filter((field) => args[field] && !usesMode(args, wanted))
      .map((field) => `${field} is only for ${wanted}. Remove it, or put ${wanted} in connect or accept.`);
  const missing = ["pskIdentity", "psk"].filter((field) => !args[field] && usesMode(args, "PSK"));
  refuseIfAny([
    ...missing.map((field) => `${field} is required with PSK.`),
    ...unused("PSK", "pskIdentity", "psk"),
    ...unused("CERT", "issuer", "subject"),
  ]);
  return { ...args, accept: args.accept ?? [args.connect!] };
}

/** Hosts, proxies and autoregistration that share an identity must share its key. */
export const pskClaims = ({ pskIdentity, psk }: Tree): { what: string; value: string }[] =>
  pskIdentity ? [{ what: `the key of PSK identity ${quote(textOf(pskIdentity))}`, value: textOf(psk) }] : [];

export const hostEncryption = declare({
  kind: "HostEncryption",
  noun: "encryption of host",
  namedBy: "host",
  args: z.strictObject({
    /** The host, of this stack or any other. Defaults to the Pulumi name. */
    host: ref("Host").meta({ api: false }).optional(),
    ...encryptionFields,
  }),
  compile: (args, { name }) => ({ name, body: encryptionOf({ ...args, host: name }) }),
  claims: ({ body }) => pskClaims(body),
  sharedKey: ({ body }) => textOf(body.pskIdentity) || undefined,
});
