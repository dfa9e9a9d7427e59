import type { Version } from "../../sdk/core/version";

/** What changed in the API from 6.0 to 8.0, and the first version with each change. New fields say so themselves. */
export const features = {
  /** Templates have groups of their own, with their own rights and `select…` parameters. */
  templateGroups: "6.2",
  /** An export has the discovery rules that depend on an inherited item. Seen on 7.0, and not on 6.0. */
  exportedRulesOnInheritedItems: "6.2",
  /** The token may go in the `Authorization` header. */
  bearerToken: "6.4",
  /** A change of one's own password needs the current one. */
  currentPassword: "6.4",
  /** SAML and LDAP are user directories, which provision users; before, they are fields of `authentication`. */
  userDirectories: "6.4",
  usersWithoutGroups: "6.4",
  optionalSmtpHelo: "6.4",
  snmpRepetitions: "6.4",
  /** `update` takes a new UUID for a trigger or a discovery rule. */
  writableUuids: "7.0",
  /** A proxy is no longer a host: `name` and `operating_mode`; `proxyid` and `monitored_by` for `proxy_hostid`. */
  proxyObjects: "7.0",
  /** Several host prototypes may discover one host group: `selectHostPrototypes` for `selectHostPrototype`. */
  groupsOfSeveralPrototypes: "7.0",
  /** An HTTP item's headers and query fields are lists of `{ name, value }`; before, they are keyed by name. */
  requestPairs: "7.0",
  /** A host prototype's group prototype can be updated by its id. */
  groupPrototypeIds: "7.0",
  /** An item has exactly the fields of its type. Before, it stores any, and a change of type blanks some that it needs. */
  strictItems: "7.0",
  /** An update of a web scenario that lacks `tags` leaves its items' tags alone; before, it deletes them. */
  scenarioItemsKeepTags: "7.0",
  /** An item, a rule or a host prototype passes on to its copies only the fields that change; before, all that are sent. */
  inheritsOnlyChanges: "7.0",
  /** Debian's builds leave credentials out of exports. */
  exportsWithoutCredentials: "7.0",
  /** The token must go in the header, where HTTP Basic cannot go too. */
  bearerTokenOnly: "7.2",
  /** Templates and their macros have settings for the host wizard. */
  hostWizard: "7.4",
  /** A map's link says what drives it. */
  linkIndicators: "7.4",
  snmpRetries: "8.0",
  /** A role's empty list of allowed methods allows none; before, it allows all. */
  strictAllowLists: "8.0",
} satisfies Record<string, Version>;

export type Feature = keyof typeof features;
