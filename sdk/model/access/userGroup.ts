import { z } from "zod";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, ref, status, words } from "../../declare/fields";
import { strictSet, offOrOn } from "./fields";

const rightsOn = <const Kind extends string>(kind: Kind) =>
  strictSet(
    z.strictObject({
      /** The group. Its subgroups need entries of their own. */
      group: ref(kind).meta({ api: "id" }),
      /** `NONE` denies access, even when another group of the same user grants it. */
      permission: words({ NONE: 0, READ: 2, READ_WRITE: 3 }),
    }),
    "group",
  );

const tagFilter = z
  .strictObject({
    /** The host group whose problems are filtered. */
    group: ref("HostGroup").meta({ api: "groupid" }),
    /** The tag that a problem must have. Default: any problem will do. */
    tag: z.string().default(""),
    /** The value that the tag must have. Default: any. */
    value: z.string().default(""),
  })
  .refine(({ tag, value }) => tag !== "" || value === "", "needs a tag to go with its value");

export const userGroup = declare({
  kind: "UserGroup",
  noun: "user group",
  args: conditional({
    /** The name. Defaults to the Pulumi name. */
    name: name(64).optional(),
    /** How members log in to the frontend; `DISABLED` leaves them only the API, and `DEFAULT` is the server's way. */
    guiAccess: words({ DEFAULT: 0, INTERNAL: 1, LDAP: 2, DISABLED: 3 }).default("DEFAULT"),
    /** `DISABLED` shuts every member out, API tokens included. */
    usersStatus: status().default("ENABLED"),
    /** Whether members see the frontend's debug output. */
    debugMode: offOrOn().default("DISABLED"),
    /** What members may do with the hosts of each group. */
    hostGroups: rightsOn("HostGroup").meta({ api: "hostgroup_rights", noun: "right on host group" }).default([]),
    /** What members may do with the templates of each group. */
    templateGroups: rightsOn("TemplateGroup")
      .meta({ api: "templategroup_rights", noun: "right on template group" })
      .default([]),
    /** Members see only the problems that match one of these. Default: they see all. */
    tagFilters: strictSet(tagFilter, "group", "tag", "value")
      .meta({ select: "selectTagFilters", noun: "tag filter" })
      .default([]),
    /** The LDAP server that members log in with. Default: the server's default one. */
    ldapDirectory: ref("LdapDirectory")
      .meta({ api: "userdirectoryid", since: "6.4", only: { guiAccess: ["DEFAULT", "LDAP"] } })
      .optional(),
    /** Whether members need a second factor while `Authentication` has MFA on. */
    mfaStatus: offOrOn().meta({ since: "7.0" }).default("DISABLED"),
    /** The second factor. Default: the server's default one. */
    mfa: ref("Mfa")
      .meta({ api: "mfaid", since: "7.0", only: { mfaStatus: ["ENABLED"] } })
      .optional(),
    ...forcible,
  }),
});
