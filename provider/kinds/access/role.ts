import { role, roleTypes } from "../../../sdk/model/access/role";
import { Refusal, refuseIfAny } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, isBlank, textOf, type Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { refuseLockOut } from "./lockOut";
import { forecastOf } from "./forecast";
import { sparing } from "./sparing";
import { apiKind, isEmpty } from "../../kind/apiKind";
import { diff } from "../../diff/diff";
import type { Change, Zabbix } from "../../kind/kind";
import { roleDeletion } from "../deletion/accounts";

type Role = BodyOf<typeof role>;

const table = { object: "role", auditType: 44, id: "roleid", name: "name" };

/** The rules that the API lists whole, each entry with its status; and the field that names an entry. */
const lists = { ui: "name", actions: "name", modules: "moduleid" };
const listNames = Object.keys(lists) as (keyof typeof lists)[];

async function moduleNames({ api }: Zabbix): Promise<Map<string, string>> {
  const modules = await api.get("module", { output: ["moduleid", "id"] });
  return new Map(modules.map(({ moduleid, id }) => [textOf(moduleid), textOf(id)]));
}

const nameOf = (entry: Tree, modules: Map<string, string>): string =>
  textOf(entry.name ?? modules.get(textOf(entry.moduleid)));

const exceptions = (rules: Tree, list: string): Tree[] =>
  entries(rules[list]).filter(({ status }) => String(status) !== String(rules[`${list}.default_access`]));

function fromRow(row: Tree): Tree {
  const rules = row.rules as Tree;
  const access = (list: string): Tree => ({
    default_access: rules[`${list}.default_access`],
    except: exceptions(rules, list).map(({ name }) => textOf(name)),
  });
  const services = (rule: string): Tree => ({
    mode: rules[`${rule}.mode`],
    list: rules[`${rule}.list`],
    ...(rules[`${rule}.tag`] as Tree),
  });
  return {
    ...row,
    ...Object.fromEntries(listNames.map((list) => [list, access(list)])),
    api: { access: rules["api.access"], mode: rules["api.mode"], methods: rules.api },
    services_read: services("services.read"),
    services_write: services("services.write"),
  };
}

/** The rules that change. Of a list, every entry that the role has is sent, since one left out keeps its old status. */
async function rulesOf(request: Tree, known: Tree, zabbix: Zabbix): Promise<Tree> {
  const rules: Tree = {};
  if (request.api) {
    const { access, mode = 0, methods = [] } = request.api as Tree;
    Object.assign(rules, { "api.access": access, "api.mode": mode, api: methods });
  }
  const modules = request.modules ? await moduleNames(zabbix) : new Map<string, string>();
  for (const [list, id] of Object.entries(lists)) {
    if (!request[list]) continue;
    const { default_access: byDefault, except } = request[list] as { default_access: number; except: string[] };
    rules[`${list}.default_access`] = byDefault;
    rules[list] = entries(known[list]).map((entry) => ({
      [id]: entry[id],
      status: except.includes(nameOf(entry, modules)) ? 1 - byDefault : byDefault,
    }));
  }
  for (const right of ["read", "write"]) {
    if (!request[`services_${right}`]) continue;
    const { mode: scope, list = [], tag = "", value = "" } = request[`services_${right}`] as Tree;
    const rule = `services.${right}`;
    Object.assign(rules, { [`${rule}.mode`]: scope, [`${rule}.list`]: list, [`${rule}.tag`]: { tag, value } });
  }
  return rules;
}

/** The server knows which pages and actions there are: any role of the same type lists them. */
async function unknownExceptions(body: Role, zabbix: Zabbix): Promise<string[]> {
  const wanted = listNames.flatMap((list) => body[list].except.map((name) => ({ list, name })));
  if (wanted.length === 0) return [];
  const roles = await zabbix.api.get("role", { output: ["type", "readonly"], selectRules: listNames });
  const model =
    roles.find(({ type }) => Number(type) === roleTypes[body.type]) ?? roles.find((it) => Number(it.readonly));
  const modules = await moduleNames(zabbix);
  return wanted.flatMap(({ list, name }) => {
    const known = entries((model?.rules as Tree | undefined)?.[list]).map((entry) => nameOf(entry, modules));
    if (!model || known.includes(name)) return [];
    const remedy = suggestion(name, known) || (known.length > 0 ? ` It has ${known.join(", ")}.` : " Remove it.");
    return `${list}.except: a role of type ${body.type} has no ${quote(name)} on Zabbix ${zabbix.api.version}.${remedy}`;
  });
}

async function check(change: Change<Role>, zabbix: Zabbix): Promise<string[]> {
  const { body } = change.spec;
  const { raw, body: present } = change.live ?? {};
  if (Number(raw?.readonly) && diff(present!, body, role.shape).length > 0) {
    throw new Refusal("Zabbix does not let this role be changed. Declare another of type SUPER_ADMIN.");
  }
  refuseIfAny(await unknownExceptions(body, zabbix));
  await refuseLockOut(role.kind, change, zabbix);
  const { mode, methods } = body.api;
  const isOpen = mode === "ALLOW" && isBlank(methods) && !zabbix.api.supports("strictAllowLists");
  return isOpen
    ? ["api: before Zabbix 8.0, ALLOW with no methods allows them all. To allow none, turn access off."]
    : [];
}

const plain = apiKind(role, table, {
  check,
  deletionEffects: roleDeletion,
  select: () => ({ selectRules: "extend" }),
  fromRow,
  async fromApi(body, { rules }, zabbix) {
    const excepted = exceptions(rules as Tree, "modules");
    if (excepted.length === 0) return body;
    const modules = await moduleNames(zabbix);
    return { ...body, modules: { ...body.modules, except: excepted.map((it) => nameOf(it, modules)) } };
  },
  async toApi(request, { live }, zabbix) {
    const rules = await rulesOf(request, live!.raw!.rules as Tree, zabbix);
    return { name: request.name, rules: isEmpty(rules) ? undefined : rules };
  },
});

/** Which rules a role has depends on its type, so that is set first. */
async function write(changes: Change<Role>[], zabbix: Zabbix): Promise<void> {
  for (const change of changes) {
    const { name, body } = change.spec;
    const roleid = change.live?.id;
    if (change.live?.body.type === body.type) continue;
    await zabbix.api.call(roleid ? "role.update" : "role.create", { roleid, name, type: roleTypes[body.type] });
    [change.live] = await plain.read({ names: [name] }, zabbix);
  }
  await plain.write(changes, zabbix);
}

export const kind = sparing({ ...plain, write }, async ({ live }, zabbix) => {
  if (Number(live.raw!.readonly)) return "Zabbix needs it";
  return (await forecastOf(zabbix).self()).role === live.name ? "it is the role of the provider's own user" : undefined;
});
