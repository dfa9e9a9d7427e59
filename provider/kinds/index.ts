import { Refusal } from "../../sdk/core/refusal";
import { quote } from "../../sdk/core/text";
import type * as model from "../../sdk/model";
import type { mentionedGroups } from "../../sdk/model/monitoring/groups";
import type { Kind } from "../kind/kind";

/** The name of every kind that the model declares. */
export type KindName = (typeof model)[keyof typeof model]["kind"] | (typeof mentionedGroups)["kind"];

/** Each file is loaded when a run first meets its kind. */
// prettier-ignore
const files: Record<KindName, () => { kind: Kind }> = {
  GlobalMacro: (): typeof import("./monitoring/globalMacro") => require("./monitoring/globalMacro"),
  Host: (): typeof import("./monitoring/host") => require("./monitoring/host"),
  HostGroup: (): typeof import("./monitoring/hostGroup") => require("./monitoring/hostGroup"),
  MentionedGroups: (): typeof import("./monitoring/mentionedGroups") => require("./monitoring/mentionedGroups"),
  Template: (): typeof import("./monitoring/template") => require("./monitoring/template"),
  TemplateGroup: (): typeof import("./monitoring/templateGroup") => require("./monitoring/templateGroup"),
  ApiToken: (): typeof import("./access/apiToken") => require("./access/apiToken"),
  Authentication: (): typeof import("./access/authentication") => require("./access/authentication"),
  HostEncryption: (): typeof import("./access/hostEncryption") => require("./access/hostEncryption"),
  LdapDirectory: (): typeof import("./access/ldapDirectory") => require("./access/ldapDirectory"),
  Mfa: (): typeof import("./access/mfa") => require("./access/mfa"),
  Role: (): typeof import("./access/role") => require("./access/role"),
  Saml: (): typeof import("./access/saml") => require("./access/saml"),
  SuperAdmin: (): typeof import("./access/superAdmin") => require("./access/superAdmin"),
  User: (): typeof import("./access/user") => require("./access/user"),
  UserGroup: (): typeof import("./access/userGroup") => require("./access/userGroup"),
  AutoregistrationAction: (): typeof import("./action/autoregistrationAction") => require("./action/autoregistrationAction"),
  DiscoveryAction: (): typeof import("./action/discoveryAction") => require("./action/discoveryAction"),
  InternalAction: (): typeof import("./action/internalAction") => require("./action/internalAction"),
  ServiceAction: (): typeof import("./action/serviceAction") => require("./action/serviceAction"),
  TriggerAction: (): typeof import("./action/triggerAction") => require("./action/triggerAction"),
  Dashboard: (): typeof import("./visuals/dashboard") => require("./visuals/dashboard"),
  Image: (): typeof import("./visuals/image") => require("./visuals/image"),
  Map: (): typeof import("./visuals/map") => require("./visuals/map"),
  Autoregistration: (): typeof import("./server/autoregistration") => require("./server/autoregistration"),
  Connector: (): typeof import("./server/connector") => require("./server/connector"),
  Correlation: (): typeof import("./server/correlation") => require("./server/correlation"),
  Housekeeping: (): typeof import("./server/housekeeping") => require("./server/housekeeping"),
  Inquest: (): typeof import("./server/inquest") => require("./server/inquest"),
  Maintenance: (): typeof import("./server/maintenance") => require("./server/maintenance"),
  MediaType: (): typeof import("./server/mediaType") => require("./server/mediaType"),
  NetworkDiscovery: (): typeof import("./server/networkDiscovery") => require("./server/networkDiscovery"),
  Proxy: (): typeof import("./server/proxy") => require("./server/proxy"),
  ProxyGroup: (): typeof import("./server/proxyGroup") => require("./server/proxyGroup"),
  RegularExpression: (): typeof import("./server/regularExpression") => require("./server/regularExpression"),
  Script: (): typeof import("./server/script") => require("./server/script"),
  Service: (): typeof import("./server/service") => require("./server/service"),
  Settings: (): typeof import("./server/settings") => require("./server/settings"),
  Sla: (): typeof import("./server/sla") => require("./server/sla"),
};

export function kindOf(name: string): Kind {
  if (Object.hasOwn(files, name)) return files[name as KindName]().kind;
  throw new Refusal(`This release of pulumi-zabbix has no kind ${quote(name)}. Upgrade the package.`);
}
