import { saml } from "../../../sdk/model/access/directories";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { reflect } from "../../../sdk/declare/reflect";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { omit, pick, textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { kind as authentication } from "./authentication";
import { disabledGroupProblems } from "./defaults";
import { effectsOnMedia, provisionedAttributes } from "./provisioning";
import { isEmpty, mapped } from "../../kind/apiKind";
import { decode, selections, tooNew } from "../../kind/codec";
import type { Change, Kind, Live, Managed, Zabbix } from "../../kind/kind";
import { directoryDeletion } from "../deletion/accounts";

type Saml = BodyOf<typeof saml>;

const schema = reflect(saml.args);
const type = { idp_type: 2 };

/** What stays in the authentication settings. Before 6.4 the rest is there too, with this prefix. */
const switches = ["saml_auth_enabled", "saml_case_sensitive", "disabled_usrgrpid"];
const prefix = "saml_";

const renamed = (tree: Tree, rename: (field: string) => string): Tree =>
  Object.fromEntries(
    Object.entries(tree).map(([field, value]) => [switches.includes(field) ? field : rename(field), value]),
  );

async function rowOf(api: Client): Promise<Tree | undefined> {
  const settings = await api.call("authentication.get", { output: "extend" });
  if (!api.supports("userDirectories")) return renamed(settings, (field) => field.replace(prefix, ""));
  const [row] = await api.get("userdirectory", { output: "extend", filter: type, ...selections(schema, api.version) });
  // Provisioning has two switches, and works only with both on.
  const provisions = Number(row?.provision_status) && Number(settings.saml_jit_status);
  return row && { ...row, ...pick(settings, ...switches), provision_status: provisions };
}

async function read(_: unknown, zabbix: Zabbix): Promise<Live<Saml>[]> {
  const raw = await rowOf(zabbix.api);
  if (!raw) return [];
  const [body] = await decode<Saml>(schema, [raw], zabbix);
  return [{ id: textOf(raw.userdirectoryid) || "authentication", name: saml.noun, body: body!, raw }];
}

const view = ({ spec, live }: Managed<Saml>): Tree =>
  spec.body.disabledUserGroup ? live.body : omit(live.body, "disabledUserGroup");

const { requests } = mapped(saml, { view, companions: () => ({ provisionStatus: provisionedAttributes }) });

/** While only the switch in the authentication settings is off, the directory still has its mappings, and users their media. */
async function withHiddenMappings(change: Change<Saml>, zabbix: Zabbix): Promise<Change<Saml>> {
  const { spec, live } = change;
  if (spec.body.provisionStatus === "DISABLED" || live?.body.provisionStatus !== "DISABLED") return change;
  const [enabled] = await decode<Saml>(schema, [{ ...live.raw, provision_status: 1 }], zabbix);
  return { ...change, live: { ...live, body: { ...live.body, provisionMedia: enabled!.provisionMedia } } };
}

async function write(change: Change<Saml>, zabbix: Zabbix): Promise<void> {
  const { api } = zabbix;
  const [request = {}] = await requests([await withHiddenMappings(change, zabbix)], zabbix);
  const updateSettings = async (settings: Tree): Promise<void> => {
    if (!isEmpty(settings)) await api.call("authentication.update", settings);
  };
  if (!api.supports("userDirectories")) return updateSettings(renamed(request, (field) => prefix + field));

  const directory = omit(request, ...switches);
  if (!change.live) {
    await api.call("userdirectory.create", { name: "SAML", ...type, ...directory });
    [change.live] = await read({}, zabbix);
  } else if (!isEmpty(directory)) {
    await api.call("userdirectory.update", { userdirectoryid: change.live.id, ...directory });
  }
  const provisioning = request.provision_status === undefined ? {} : { saml_jit_status: request.provision_status };
  await updateSettings({ ...pick(request, ...switches), ...provisioning });
}

export const kind: Kind<Saml> = {
  declaration: saml,
  table: () => ({
    object: "userdirectory",
    auditType: 49,
    id: "userdirectoryid",
    name: "name",
    params: { filter: type },
  }),
  settingsAuditType: authentication.settingsAuditType,
  read,
  view,
  effects: async (change, zabbix) => effectsOnMedia(saml, await withHiddenMappings(change, zabbix), zabbix),
  deletionEffects: directoryDeletion,
  /** Before 6.4 the settings cannot be deleted, only turned off. */
  isUnset: ({ raw, body }) => !raw!.userdirectoryid && body.samlAuthEnabled === "NO",

  async check({ spec: { body } }, zabbix) {
    refuseIfAny(tooNew(schema, body, zabbix.api.version));
    refuseIfAny(await disabledGroupProblems(body, body.provisionStatus === "ENABLED", zabbix));
  },

  async write(changes, zabbix) {
    for (const change of changes) await write(change, zabbix);
  },

  async remove([managed], { api }) {
    await api.call("authentication.update", {
      saml_auth_enabled: 0,
      ...(api.supports("userDirectories") && { saml_jit_status: 0 }),
    });
    if (api.supports("userDirectories")) await api.call("userdirectory.delete", [managed!.live.id]);
  },
};
