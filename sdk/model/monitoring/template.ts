import { z } from "zod";
import { lifted } from "../../exportFormat/lift";
import { referencesOfEntry } from "../../exportFormat/references";
import { entryShape } from "../../exportFormat/shape";
import { refuseIfAny } from "../../core/refusal";
import { pick, textOf, type Tree } from "../../core/tree";
import { dashboardArgs } from "../visuals/dashboard/decode";
import { compileDashboard, templateDashboard } from "../visuals/dashboard/template";
import { declare } from "../../declare/declaration";
import { forcible, yesNo } from "../../declare/fields";
import { checkContents } from "./checks";
import { identityFields, link, without } from "./fields";
import { collectorsIn, contentFields, ownName } from "./contents";
import { deriveUuids } from "./identity";
import { argumentsOf, entryOf, type Exported, type Owner } from "./mapping";
import { formatOf } from "./versions";

const dashboard: Exported = {
  write: (parsed, { name }) => compileDashboard(parsed as z.output<typeof templateDashboard>, { host: name, uuid: "" }),
  read: (entry, ownerName) => dashboardArgs(entry as Tree, ownerName),
};

const args = z
  .strictObject({
    /** The technical name. Default: the Pulumi name. */
    name: ownName("template"),
    /** The template groups, at least one. Before Zabbix 6.2 they are host groups. */
    groups: z.array(link("TemplateGroup")).min(1, "must name at least one group"),
    ...contentFields,
    /** The dashboards that every linked host gets. */
    dashboards: z.array(templateDashboard.meta({ exported: dashboard })).optional(),
    /** Who maintains the template. */
    vendor: z
      .strictObject({
        /** The maintainer. */
        name: z.string().min(1).max(64),
        /** The template's version. */
        version: z.string().min(1).max(32),
      })
      .meta({ since: "6.4" })
      .optional(),
    /** Whether the host wizard offers the template. */
    wizardReady: yesNo().optional().meta({ since: "7.4" }),
    /** The set-up instructions that the host wizard shows. */
    readme: z.string().meta({ since: "7.4" }).optional(),
    /** The UUID, as 32 hexadecimal digits. Default: derived from the name. */
    uuid: identityFields.uuid,
    ...forcible,
  })
  .meta({ exported: { spellOut: (entry) => without(entry, { name: entry.template, format: entry.format }) } });

export const template = declare({
  kind: "Template",
  noun: "template",
  section: "templates",
  args,
  compile(parsed, { name, uuidNamespace }) {
    const owner: Owner = { name, problems: [] };
    const body: Tree = { template: name, name, ...entryOf(args, parsed, owner) };
    refuseIfAny([...owner.problems, ...checkContents(body)]);
    for (const { entry } of collectorsIn(body)) delete entry.interface_ref;
    deriveUuids(body, uuidNamespace);
    const options = pick(parsed, "forceDelete", "clearUnlinked");
    return { name, body: { format: formatOf(body, args, "template"), ...body }, options };
  },
  argumentsOf: ({ name, body }) => argumentsOf(args, lifted(body), name),
  claims: ({ body }) => (body.uuid ? [{ what: `the template UUID ${textOf(body.uuid)}` }] : []),
  references: referencesOfEntry,
  shape: entryShape,
});
