import { saml } from "../../../sdk/model/access/directories";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { reflect } from "../../../sdk/declare/reflect";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { omit, pick, textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { kind as authentication } from "./authentication";
import { disabledGroupProblems } from "./defaults";
import { decode, encode, selections, tooNew } from "../../kind/codec";
import type { Change, Kind, Live, Zabbix } from "../../kind/kind";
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

async function write(change: Change<Saml>, zabbix: Zabbix): Promise<void> {
  const { api } = zabbix;
  const [request = {}] = await encode(schema, [change.spec.body], zabbix);
  if (!api.supports("userDirectories"))
    return void (await api.call(
      "authentication.update",
      renamed(request, (field) => prefix + field),
    ));
  const directory = omit(request, ...switches);
  if (change.live) {
    await api.call("userdirectory.update", { userdirectoryid: change.live.id, ...directory });
  } else {
    await api.call("userdirectory.create", { name: "SAML", ...type, ...directory });
    [change.live] = await read({}, zabbix);
  }
  await api.call("authentication.update", { ...pick(request, ...switches), saml_jit_status: request.provision_status });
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
  deletionEffects: directoryDeletion,
  view: ({ spec, live }) => (spec.body.disabledUserGroup ? live.body : omit(live.body, "disabledUserGroup")),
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
