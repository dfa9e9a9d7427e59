import { wordOf } from "../../../sdk/declare/codes";
import { widgetFieldTypeCodes } from "../../../sdk/catalog/codes";
import type { WidgetField } from "../../../sdk/model/visuals/dashboard/encode";
import { dashboard, dashboardSettings } from "../../../sdk/model/visuals/dashboard/global";
import { fieldsIn } from "../../../sdk/model/visuals/dashboard/pages";
import { isTarget, kindOf } from "../../../sdk/model/visuals/dashboard/targets";
import { entries, omit, pick, type Tree } from "../../../sdk/core/tree";
import type { Shape } from "../../../sdk/core/shape";
import { diff } from "../../diff/diff";
import { apiKind } from "../../kind/apiKind";
import type { Live, Zabbix } from "../../kind/kind";
import { counterparts } from "../../kind/pairing";
import { lookAhead } from "./lookAhead";
import { columnsPerCell, pagesFor } from "./olderPages";
import { ownerIn, ownerParams } from "./owner";
import { nameTargets, targetIds } from "./widgetTargets";
import { dashboardDeletion } from "../deletion/visuals";

async function pagesIn(row: Tree, zabbix: Zabbix): Promise<Tree[]> {
  const scale = columnsPerCell(zabbix.api.version);
  const pages = entries(row.pages).map((page) => ({
    ...pick(page, "name", "display_period"),
    widgets: entries(page.widgets).map((widget) => ({
      ...pick(widget, "type", "name", "y", "height"),
      x: `${Number(widget.x) * scale}`,
      width: `${Number(widget.width) * scale}`,
      hide_header: Number(widget.view_mode) ? "YES" : "NO",
      fields: entries(widget.fields).map((field) => ({ ...field, type: wordOf(widgetFieldTypeCodes, field.type) })),
    })),
  }));
  await nameTargets(fieldsIn({ pages }), zabbix);
  return pages;
}

/** A page or a widget as the server has it: in the export format, and as `get` gave it. */
interface Present {
  entry: Tree;
  row: Tree;
}

/** For each declared page or widget of `parent`, the one on the server that it stands for. */
function presentIn(
  parent: Present | undefined,
  list: string,
  declared: Tree[],
  shape: Shape,
  likeness: string[][],
): (Present | undefined)[] {
  const [live, rows] = [entries(parent?.entry[list]), entries(parent?.row[list])];
  return counterparts(declared, live, shape, likeness).map((position) =>
    position === undefined ? undefined : { entry: live[position]!, row: rows[position]! },
  );
}

/**
 * Pages and widgets keep their ids, under which Zabbix saves each user's refresh intervals. One that does not change is
 * sent as its id alone. One that does is sent with its defaults, as Zabbix keeps what is left out.
 */
async function pageParams(pages: Tree[], live: Live | undefined, zabbix: Zabbix): Promise<Tree[]> {
  const scale = columnsPerCell(zabbix.api.version);
  const ids = await targetIds(fieldsIn({ pages }), zabbix);
  const pageShape = dashboard.shape({}).field("pages", {});
  const widgetShape = pageShape.field("widgets", {});
  const isSame = (present: Present | undefined, declared: Tree, shape: Shape): boolean =>
    present !== undefined && diff(present.entry, declared, () => shape).length === 0;
  const withDefaults = (entry: Tree, shape: Shape, ...fields: string[]): Tree => ({
    ...Object.fromEntries(fields.map((field) => [field, shape.field(field, entry).fallback ?? ""])),
    ...entry,
  });

  function widgetParams(widget: Tree, present: Present | undefined): Tree {
    const widgetid = present?.row.widgetid;
    if (isSame(present, widget, widgetShape)) return { widgetid };
    return {
      widgetid,
      ...withDefaults(omit(widget, "hide_header"), widgetShape, "name", "y", "height"),
      x: Number(widget.x ?? 0) / scale,
      width: Number(widget.width ?? 1) / scale,
      view_mode: Number(widget.hide_header === "YES"),
      fields: (entries(widget.fields) as WidgetField[]).map((field) => ({
        type: widgetFieldTypeCodes[field.type],
        name: field.name,
        value: ids.get(field) ?? field.value ?? "",
      })),
    };
  }

  const presentPages = presentIn(live && { entry: live.body, row: live.raw! }, "pages", pages, pageShape, [
    ["name"],
    [],
  ]);
  return pages.map((page, index) => {
    const present = presentPages[index];
    const dashboard_pageid = present?.row.dashboard_pageid;
    if (isSame(present, page, pageShape)) return { dashboard_pageid };
    const widgets = entries(page.widgets);
    const presentWidgets = presentIn(present, "widgets", widgets, widgetShape, [["type"]]);
    return {
      dashboard_pageid,
      ...withDefaults(page, pageShape, "name", "display_period"),
      widgets: widgets.map((widget, at) => widgetParams(widget, presentWidgets[at])),
    };
  });
}

export const kind = {
  // The marks describe the settings; the pages are in the export format.
  ...apiKind(
    { ...dashboard, args: dashboardSettings },
    { object: "dashboard", auditType: 33, id: "dashboardid", name: "name" },
    {
      deletionEffects: dashboardDeletion,
      select: () => ({ selectPages: "extend" }),
      fromApi: async (body, row, zabbix) => ({
        ...body,
        displayPeriod: Number(body.displayPeriod) as typeof body.displayPeriod,
        ...(await ownerIn(row, zabbix)),
        pages: await pagesIn(row, zabbix),
      }),
      toApi: async (params, { spec, sent, live }, zabbix) => ({
        ...params,
        ...(await ownerParams(sent, zabbix)),
        pages: sent.pages && (await pageParams(pagesFor(spec, zabbix.api.version), live, zabbix)),
      }),
      expected: (spec, { api }) => ({ ...spec.body, pages: pagesFor(spec, api.version) }),
      check({ spec }, zabbix) {
        const fields = fieldsIn({ pages: pagesFor(spec, zabbix.api.version) });
        const onHosts = fields.filter(({ type }) => isTarget(type) && !kindOf(type));
        return lookAhead(onHosts, ({ value }) => value as Tree, targetIds, zabbix);
      },
    },
  ),
  declaration: dashboard,
};
