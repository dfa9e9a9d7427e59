import { apiToken, globalMacro, hostEncryption, saml, superAdmin, user, userGroup } from "../../model";
import { encryptionFields, usesMode } from "../../model/access/encryption";
import type { Declaration } from "../../declare/declaration";
import { reflect } from "../../declare/reflect";
import { Refusal } from "../../core/refusal";
import { entries, isBlank, omit, pick, textOf, type Tree } from "../../core/tree";
import { actionOf, type TechnicalName } from "./actions";
import type { Section } from "./layout";
import { relativeTo } from "./sources";
import { argumentOf, switchOf } from "./values";

/** An object of a decree, with its fields still in the decree's spelling. */
export type Draft = [declaration: Declaration, fields: Tree, adopt?: boolean];

export interface DecreeContext {
  /** The decree or scroll that includes all others. */
  path: string;
  technical: TechnicalName;
}

function tokenOf({ username, token, force_token = "false" }: Tree, { path }: DecreeContext): Draft {
  const { store_at, ...fields } = (token ?? {}) as Tree;
  const force = switchOf(force_token);
  if (force === undefined) throw new Refusal("force_token must be true or false.");
  if (!store_at) throw new Refusal("token.store_at is required: a file, or STDOUT for none.");
  if (!fields.expires_at && !force) throw new Refusal("token.expires_at is required: a Unix time, or NEVER.");
  const file = store_at === "STDOUT" ? undefined : relativeTo(path, textOf(store_at));
  const own = { ...fields, expires_at: fields.expires_at || undefined, user: username, store_at: file };
  return [apiToken, own, force || undefined];
}

/** A host takes the default modes when it has none, and the default credentials of the modes that it ends up with. */
function encryptionOf(own: Tree, defaults: Tree): Draft {
  const modes = (field: string): Tree[string] => {
    const given = isBlank(own[field]) ? defaults[field] : own[field];
    return given && argumentOf(reflect(encryptionFields.accept), given);
  };
  const used = { connect: modes("connect"), accept: modes("accept") };
  const [connect, other] = [used.connect].flat();
  if (other) throw new Refusal("connect must be one mode: Zabbix connects to a host in one way.");
  if (!connect || !used.accept) throw new Refusal("connect and accept are required, for the host or in host_defaults.");
  const inherited = [
    ...(usesMode({ ...used, connect }, "PSK") ? ["psk_identity", "psk"] : []),
    ...(usesMode({ ...used, connect }, "CERT") ? ["issuer", "subject"] : []),
  ];
  return [hostEncryption, { ...pick(defaults, ...inherited), ...own, ...used, connect }];
}

const rights = (list: Tree[string]): Tree[] => entries(list).map(({ name, ...right }) => ({ group: name, ...right }));

/** What an entry of each section declares. */
export const drafts: Record<Section, (entry: Tree, context: DecreeContext) => Draft[]> = {
  set_super_admin: (entry) => [[superAdmin, entry]],
  set_macro({ macro, name, type, ...entry }) {
    const word =
      type &&
      textOf(type)
        .toUpperCase()
        .replace(/^SECRET$/, "SECRET_TEXT");
    return [[globalMacro, { name: macro ?? name, type: word, ...entry }]];
  },
  user_group: (entry) => [
    [userGroup, { ...entry, host_groups: rights(entry.host_groups), template_groups: rights(entry.template_groups) }],
  ],
  saml: (entry) => [[saml, entry]],
  add_user: (entry, context) => [
    [user, { ...omit(entry, "token", "force_token"), password: entry.password || undefined }],
    ...(entry.token ? [tokenOf(entry, context)] : []),
  ],
  actions: (entry, { technical }) => [actionOf(entry, technical)],
  encryption: (entry) => entries(entry.hosts).map((host) => encryptionOf(host, (entry.host_defaults ?? {}) as Tree)),
  set_token: (entry, context) => [tokenOf(entry, context)],
};
