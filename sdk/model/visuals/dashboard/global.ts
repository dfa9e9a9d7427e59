import { z } from "zod";
import { entryShape } from "../../../exportFormat/shape";
import type { Reference, Spec } from "../../../core/spec";
import { entries, isTree, omit, pick, textOf, type Tree } from "../../../core/tree";
import { declare, referencesIn } from "../../../declare/declaration";
import { forcible, name, yesNo } from "../../../declare/fields";
import { reflect, shapeOf, withoutDefaults } from "../../../declare/reflect";
import { sharing } from "../sharing";
import { dashboardArgs } from "./decode";
import { compileContent, content, fieldsIn } from "./pages";
import { isTarget, kindOf, targets } from "./targets";

/** What the API holds field by field. */
export const dashboardSettings = z.strictObject({
  /** The name. Defaults to the Pulumi name. */
  name: name().optional(),
  /** Seconds that a slideshow stays on a page. */
  displayPeriod: content.displayPeriod.default(30),
  /** Starts the slideshow when the dashboard is opened. */
  autoStart: yesNo().default("YES"),
  ...sharing,
});

const args = z.strictObject({
  /** The widgets of a dashboard with one page, made with `widget`. */
  widgets: content.widgets,
  /** The pages, instead of `widgets`. */
  pages: content.pages,
  ...dashboardSettings.shape,
  ...forcible,
});

function referencesOfWidgets(body: Tree): Reference[] {
  return fieldsIn(body).flatMap(({ type, value }) => {
    if (!isTarget(type) || !isTree(value)) return [];
    const kind = kindOf(type);
    const name = textOf(kind ? value[targets[type].by] : value.host);
    // An action may be of any of the five kinds.
    return { kind: kind ?? "Host", name, field: "widgets", optional: type === "ACTION" };
  });
}

/** The exact word of Zabbix 8.0 for a host group is not known. */
const withKnownWords = (entry: Tree): Tree =>
  JSON.parse(JSON.stringify(entry), (key, value) => (key === "type" && value === "GROUP" ? "HOST_GROUP" : value));

/** A global dashboard. Its body is its settings and, in the export format, its pages. */
export const dashboard = declare({
  kind: "Dashboard",
  noun: "dashboard",
  args,
  section: "dashboards",
  compile({ forceDelete, ...parsed }, context) {
    const { pages } = compileContent(parsed as Tree, {});
    const settings = omit(parsed, "widgets") as Partial<z.output<typeof dashboardSettings>>;
    const body = { name: context.name, ...settings, pages: entries(pages) };
    return { name: context.name, body, ...(forceDelete && { options: { forceDelete } }) };
  },
  argumentsOf: ({ body }) => ({
    ...(withoutDefaults(reflect(dashboardSettings), body) as Tree),
    ...dashboardArgs(pick(body, "pages")),
  }),
  references: ({ body }) => [...referencesIn(dashboardSettings, body), ...referencesOfWidgets(body)],
  shape() {
    const pages = entryShape({ template: "", format: "7.4" }).field("dashboards", {}).field("pages", {});
    return {
      field: (field, body) => (field === "pages" ? pages : shapeOf(reflect(dashboardSettings)).field(field, body)),
    };
  },
  fromExport(entry): Spec {
    const pages = entries(withKnownWords(entry).pages);
    const slideshow = { displayPeriod: entry.display_period ?? 30, autoStart: entry.auto_start ?? "NO" };
    const body = { name: entry.name, ...slideshow, pages: pages.length > 0 ? pages : [{}] };
    return { name: textOf(entry.name), body, options: { format: textOf(entry.format) || undefined } };
  },
});
