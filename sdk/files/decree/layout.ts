import { quote, suggestion } from "../../core/text";
import { isTree, type Tree, type Value } from "../../core/tree";
import type { Path } from "../../core/yaml";

/** The keys that a mapping may have. A key that holds a mapping, or a list of them, has their layout. */
export interface Layout {
  [key: string]: Layout | undefined;
}

const keys = (names: string, nested: Layout = {}): Layout => ({
  ...Object.fromEntries(names.split(" ").map((name) => [name, undefined])),
  ...nested,
});

const right = keys("name permission");
const token = keys("name store_at expires_at");
const media = "type active severity period";
const encryption = "connect accept psk_identity psk issuer subject";

const operation = keys("operationtype esc_period esc_step_from esc_step_to evaltype", {
  opmessage: keys("default_msg subject message mediatypeid"),
  opmessage_grp: keys("usrgrpid"),
  opmessage_usr: keys("userid"),
  opconditions: keys("conditiontype operator value"),
  opcommand: keys("scriptid"),
  opcommand_hst: keys("hostid"),
  opcommand_grp: keys("groupid"),
  opgroup: keys("groupid"),
  optemplate: keys("templateid"),
  opinventory: keys("inventory_mode"),
  optag: keys("tag value"),
});

/** The sections of zbxtemplar's decrees and scrolls that declare objects, and the keys of an entry of each. */
export const sectionLayouts = {
  set_super_admin: keys("username password current_password"),
  set_macro: keys("name macro value description type"),
  user_group: keys("name gui_access users_status", { host_groups: right, template_groups: right }),
  saml: keys(
    "idp_entityid sp_entityid sso_url slo_url username_attribute nameid_format encrypt_nameid encrypt_assertions " +
      "sign_messages sign_assertions sign_authn_requests sign_logout_requests sign_logout_responses provision_status " +
      "group_name user_username user_lastname disabled_user_group scim_status saml_case_sensitive",
    { provision_groups: keys("name role user_groups"), provision_media: keys(`name attribute ${media}`) },
  ),
  add_user: keys("username role password groups force_token", { medias: keys(`sendto ${media}`), token }),
  actions: keys("name eventsource status esc_period pause_symptoms pause_suppressed notify_if_canceled", {
    filter: keys("evaltype formula", { conditions: keys("conditiontype operator value value2 formulaid") }),
    operations: operation,
    recovery_operations: operation,
    update_operations: operation,
  }),
  encryption: { host_defaults: keys(encryption), hosts: keys(`host ${encryption}`) },
  set_token: keys("username force_token", { token }),
} satisfies Record<string, Layout>;

export type Section = keyof typeof sectionLayouts;

/** What is wrong with a part of a file, and the way to that part. */
export interface Problem {
  text: string;
  path: Path;
}

export function unknownKeys(mapping: Tree, known: string[], path: Path): Problem[] {
  return Object.keys(mapping)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      text: `there is no key ${quote(key)}.${suggestion(key, known) || ` The keys are ${known.join(", ")}.`}`,
      path: [...path, key],
    }));
}

/** The keys whose value is one mapping; any other with a layout holds a list of them. */
const singles = ["token", "filter", "host_defaults", "opmessage", "opcommand", "opinventory"];

/** What is wrong with the keys of an entry, at any depth. */
export function layoutProblems(entry: Value, layout: Layout, place: string, path: Path): Problem[] {
  if (!isTree(entry))
    return [{ text: `${place} must be a mapping, with keys such as ${Object.keys(layout)[0]}.`, path }];
  const inside = Object.entries(layout).flatMap(([key, inner]) => {
    const value = entry[key];
    if (!inner || value === undefined) return [];
    if (singles.includes(key)) return layoutProblems(value, inner, `${place}.${key}`, [...path, key]);
    if (!Array.isArray(value)) {
      return { text: `${place}.${key} must be a list. Start each entry with a dash.`, path: [...path, key] };
    }
    return value.flatMap((it, index) => layoutProblems(it, inner, `${place}.${key}[${index}]`, [...path, key, index]));
  });
  const unknown = unknownKeys(entry, Object.keys(layout), path);
  return [...unknown.map((problem) => ({ ...problem, text: `${place}: ${problem.text}` })), ...inside];
}
