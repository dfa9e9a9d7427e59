import type { Output } from "@pulumi/pulumi";
import { apiToken } from "../model/access/apiToken";
import { authentication, mfa } from "../model/access/authentication";
import { ldapDirectory, saml } from "../model/access/directories";
import { hostEncryption } from "../model/access/encryption";
import { role } from "../model/access/role";
import { superAdmin, user } from "../model/access/user";
import { userGroup } from "../model/access/userGroup";
import { resourceOf, type ArgsOf } from "./base";

export type UserGroupArgs = ArgsOf<typeof userGroup>;
/** A group of users, with their rights. Who is in it belongs to `User`. */
export class UserGroup extends resourceOf(userGroup) {}

export type UserArgs = ArgsOf<typeof user>;
/** A user, with its groups and media. */
export class User extends resourceOf(user) {}

export type RoleArgs = ArgsOf<typeof role>;
/** What its users may see and do in the frontend and the API. */
export class Role extends resourceOf(role) {}

export type ApiTokenArgs = ArgsOf<typeof apiToken>;
/** A user's API token. */
export class ApiToken extends resourceOf(apiToken) {
  /** The value, as a secret. */
  declare readonly token: Output<string>;
}

export type SuperAdminArgs = ArgsOf<typeof superAdmin>;
/** The name and the password of the account that Zabbix ships as `Admin`. `destroy` leaves them as they are. */
export class SuperAdmin extends resourceOf(superAdmin) {}

export type HostEncryptionArgs = ArgsOf<typeof hostEncryption>;
/** How a host's traffic is encrypted. Deleting the resource turns encryption off. */
export class HostEncryption extends resourceOf(hostEncryption) {}

export type SamlArgs = ArgsOf<typeof saml>;
/** Single sign-on by SAML, with the switches that turn it on. */
export class Saml extends resourceOf(saml) {}

export type LdapDirectoryArgs = ArgsOf<typeof ldapDirectory>;
/** An LDAP server. `Authentication` turns LDAP on. */
export class LdapDirectory extends resourceOf(ldapDirectory) {}

export type MfaArgs = ArgsOf<typeof mfa>;
/** A second factor for logins. `Authentication` turns MFA on, and a `UserGroup` asks for it. */
export class Mfa extends resourceOf(mfa) {}

export type AuthenticationArgs = ArgsOf<typeof authentication>;
/** How users log in. It owns only the declared fields, and `destroy` leaves them as they are. */
export class Authentication extends resourceOf(authentication) {}
