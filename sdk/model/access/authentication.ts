import { z } from "zod";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, ref, words, writeOnly, yesNo } from "../../declare/fields";
import { strictSet, offOrOn } from "./fields";
import { claimDisabledUserGroup, disabledUserGroup, followsForGroup, saml } from "./directories";

const totp = { only: { type: ["TOTP"] } };
const duo = { only: { type: ["DUO"] }, required: true };

export const mfa = declare({
  kind: "Mfa",
  noun: "MFA method",
  since: "7.0",
  args: conditional({
    /** The name, which authenticator apps show. Defaults to the Pulumi name. */
    name: name(128).optional(),
    /** Changing it makes every user enrol again. */
    type: words({ TOTP: 1, DUO: 2 }).default("TOTP"),
    /** For `TOTP`. Changing it makes every user enrol again. */
    hashFunction: words({ SHA1: 1, SHA256: 2, SHA512: 3 }).meta(totp).default("SHA1"),
    /** For `TOTP`: 6 or 8 digits. Changing it makes every user enrol again. */
    codeLength: z
      .number()
      .refine((length) => length === 6 || length === 8, "must be 6 or 8")
      .meta(totp)
      .default(6),
    /** For `DUO`: the API hostname. */
    apiHostname: z.string().meta(duo).optional(),
    /** For `DUO`: the client ID. */
    clientid: z.string().max(32).meta(duo).optional(),
    /** For `DUO`: the client secret. */
    clientSecret: writeOnly().meta(duo).optional(),
    ...forcible,
  }),
});

const since = "6.4";

export const authentication = declare({
  kind: "Authentication",
  noun: "authentication settings",
  singleton: true,
  claims: claimDisabledUserGroup,
  follows: followsForGroup("ldapJitStatus", saml.kind, saml.noun),
  args: z.strictObject({
    /** How users log in, unless a group of theirs says otherwise. */
    authenticationType: words({ INTERNAL: 0, LDAP: 1 }).optional(),
    /** The shortest password that may be set, from 1 to 70. */
    passwdMinLength: z.number().int().min(1).max(70).optional(),
    /** What a password must have: both cases, a digit, a special character; `SIMPLE` refuses one that is easy to guess. */
    passwdCheckRules: strictSet(words({ CASE: 1, DIGITS: 2, SPECIAL: 4, SIMPLE: 8 }))
      .meta({ bits: true, noun: "password rule" })
      .optional(),
    /** Whether a login by the web server counts. */
    httpAuthEnabled: yesNo().optional(),
    /** The login page that users get first. */
    httpLoginForm: words({ ZABBIX: 0, HTTP: 1 }).optional(),
    /** The domains, with commas between them, to take off the name that the web server gives. */
    httpStripDomains: z.string().optional(),
    /** Whether the case of the name that the web server gives matters. */
    httpCaseSensitive: yesNo().optional(),
    /** Whether users can log in by LDAP. */
    ldapAuthEnabled: yesNo().optional(),
    /** The default LDAP server. */
    ldapDirectory: ref("LdapDirectory").meta({ api: "ldap_userdirectoryid", since }).optional(),
    /** Whether the case of an LDAP user's name matters. */
    ldapCaseSensitive: yesNo().optional(),
    /** Whether LDAP directories may provision users. */
    ldapJitStatus: offOrOn().meta({ since }).optional(),
    /** How often a logged-in LDAP user is provisioned again, from `1h`. */
    jitProvisionInterval: z
      .string()
      .regex(/^\d+[smhdwy]?$/, 'must be a time such as "1h" or "7d"')
      .meta({ since })
      .optional(),
    /** The disabled group that deprovisioned users go to. Set it here or in `Saml`, which shares it. */
    disabledUserGroup,
    /** Whether user groups may ask for a second factor. */
    mfaStatus: offOrOn().meta({ since: "7.0" }).optional(),
    /** The default second factor. */
    mfa: ref("Mfa").meta({ api: "mfaid", since: "7.0" }).optional(),
  }),
});
