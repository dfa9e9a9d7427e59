import { z } from "zod";
import type { Spec } from "../../core/spec";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, ref, writeOnly, yesNo } from "../../declare/fields";
import { strictSet, mediaFields, offOrOn, userGroupNames } from "./fields";

const since = "6.4";
const provisioned = { since, only: { provisionStatus: ["ENABLED"] } };
const required = z.string().min(1);
const optional = z.string().default("");
const flag = yesNo().default("NO");

const provisionGroup = z.strictObject({
  /** The name of the group in the directory; `*` matches any text. */
  name: required,
  /** The role of its members. */
  role: ref("Role").meta({ api: "roleid" }),
  /** The groups that its members are put in. */
  userGroups: userGroupNames().refine((groups) => groups.length > 0, "needs at least one user group"),
});

const provisionMedia = z.strictObject({
  /** What the mapping is called. */
  name: required.max(64),
  /** The attribute that holds the recipient. */
  attribute: required,
  ...mediaFields,
  /** Whether the media are used. */
  active: mediaFields.active.meta({ since: "7.0" }),
  /** The severities to notify of. Default: all. */
  severity: mediaFields.severity.meta({ since: "7.0" }),
  /** When to notify, as in `1-5,09:00-18:00`. Default: always. */
  period: mediaFields.period.meta({ since: "7.0" }),
});

const provisioning = {
  /** Whether users are created, and kept up to date, when they log in. */
  provisionStatus: offOrOn().meta({ since }).default("DISABLED"),
  /** The attribute that holds the name of a group. */
  groupName: optional.meta({ since }),
  /** The attribute that holds the user's first name. */
  userUsername: optional.meta({ since }),
  /** The attribute that holds the user's last name. */
  userLastname: optional.meta({ since }),
  /** The role and the groups for each group of the directory. Provisioning needs at least one. */
  provisionGroups: strictSet(provisionGroup, "name")
    .meta({ ...provisioned, required: true, select: "selectProvisionGroups", noun: "group mapping" })
    .default([]),
  /** The media that provisioned users get. */
  provisionMedia: strictSet(provisionMedia, "type", "attribute")
    .meta({
      ...provisioned,
      select: "selectProvisionMedia",
      noun: "media mapping",
      entryId: { api: "userdirectory_mediaid", since: "7.0", likeness: [["name"]] },
    })
    .default([]),
};

export const disabledUserGroup = ref("UserGroup").meta({ api: "disabled_usrgrpid", since }).optional();

/** `Saml` and `Authentication` can both set that group, and only one may. */
export const claimDisabledUserGroup = ({ body }: Spec): { what: string }[] =>
  body.disabledUserGroup ? [{ what: "disabledUserGroup" }] : [];

/** Whichever of the two provisions users without naming that group needs the other to have set it. */
export const followsForGroup =
  (switchField: string, kind: string, name: string) =>
  ({ body }: Spec): { kind: string; name: string }[] =>
    body[switchField] === "ENABLED" && !body.disabledUserGroup ? [{ kind, name }] : [];

const certificate = writeOnly().meta({ since: "8.0" }).optional();

export const saml = declare({
  kind: "Saml",
  noun: "SAML",
  singleton: true,
  claims: claimDisabledUserGroup,
  follows: followsForGroup("provisionStatus", "Authentication", "authentication settings"),
  args: conditional({
    /** The entity ID of the identity provider. */
    idpEntityid: required,
    /** The entity ID that the identity provider knows Zabbix by. */
    spEntityid: required,
    /** Where users log in. */
    ssoUrl: required,
    /** Where users log out. Default: they stay logged in at the identity provider. */
    sloUrl: optional,
    /** The attribute that holds the name to log in with. */
    usernameAttribute: required,
    /** The format of the name identifier, as a URN. */
    nameidFormat: optional,
    /** Whether the name identifier is encrypted. */
    encryptNameid: flag,
    /** Whether assertions are encrypted. */
    encryptAssertions: flag,
    /** Whether messages are signed. */
    signMessages: flag,
    /** Whether assertions are signed. */
    signAssertions: flag,
    /** Whether login requests are signed. */
    signAuthnRequests: flag,
    /** Whether logout requests are signed. */
    signLogoutRequests: flag,
    /** Whether logout responses are signed. */
    signLogoutResponses: flag,
    /** The identity provider's certificate as PEM, for a frontend that keeps certificates in the database. */
    idpCertificate: certificate,
    /** Zabbix's certificate as PEM, for a frontend that keeps certificates in the database. */
    spCertificate: certificate,
    /** Zabbix's private key as PEM, for a frontend that keeps certificates in the database. */
    spPrivateKey: certificate,
    ...provisioning,
    /** Whether the identity provider may push users through SCIM. */
    scimStatus: offOrOn().meta({ since }).default("DISABLED"),
    /** The disabled group that deprovisioned users go to. LDAP shares it. Default: left as it is. */
    disabledUserGroup,
    /** Whether the case of the user's name matters. */
    samlCaseSensitive: yesNo().default("YES"),
    /** Whether the login page offers SAML. */
    samlAuthEnabled: yesNo().default("YES"),
    ...forcible,
  }),
});

export const ldapDirectory = declare({
  kind: "LdapDirectory",
  noun: "LDAP directory",
  since,
  args: conditional({
    /** The name. Defaults to the Pulumi name. */
    name: name(128).optional(),
    /** The server: a name, an address or a URL such as `ldaps://ldap.example.com`. */
    host: required,
    /** The server's port. */
    port: z.number().int().min(1).max(65_535).default(389),
    /** Where users are searched for. */
    baseDn: required,
    /** The attribute that holds the name to log in with, such as `uid` or `sAMAccountName`. */
    searchAttribute: required,
    /** The account that searches. Default: anonymous. */
    bindDn: optional,
    /** The password of `bindDn`; `""` for none. Zabbix needs it again when `host` changes. Default: left as it is. */
    bindPassword: writeOnly().optional(),
    /** Whether a plain connection is upgraded to TLS. */
    startTls: flag,
    /** The filter that finds a user. Default: `(%{attr}=%{user})`. */
    searchFilter: optional,
    /** What the directory is for. */
    description: optional,
    ...provisioning,
    /** The attribute of a user that lists its groups, such as `memberOf`. */
    groupMembership: optional,
    /** Where groups are searched for, when they list their members instead. */
    groupBasedn: optional,
    /** The attribute of a group that lists its members. */
    groupMember: optional,
    /** The attribute of a user that `groupFilter` gets as `%{ref}`. */
    userRefAttr: optional,
    /** The filter that finds a user's groups. Default: `(%{groupattr}=%{user})`. */
    groupFilter: optional,
    ...forcible,
  }),
});
