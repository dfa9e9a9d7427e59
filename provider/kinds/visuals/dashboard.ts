import { wordOf } from "../../../sdk/declare/codes";
import { widgetFieldTypeCodes } from "../../../sdk/catalog/codes";
import type { WidgetField } from "../../../sdk/model/visuals/dashboard/encode";
import { dashboard, dashboardSettings } from "../../../sdk/model/visuals/dashboard/global";
import { fieldsIn } from "../../../sdk/model/visuals/dashboard/pages";
import { isTarget, kindOf } from "../../../sdk/model/visuals/dashboard/targets";
import { entries, omit, pick, type Tree } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import type { Zabbix } from "../../kind/kind";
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

/** Pages without ids replace those that the dashboard has. */
async function pageParams(pages: Tree[], zabbix: Zabbix): Promise<Tree[]> {
  const scale = columnsPerCell(zabbix.api.version);
  const ids = await targetIds(fieldsIn({ pages }), zabbix);
  return pages.map((page) => ({
    ...page,
    widgets: entries(page.widgets).map((widget) => ({
      ...omit(widget, "hide_header"),
      x: Number(widget.x ?? 0) / scale,
      width: Number(widget.width ?? 1) / scale,
      view_mode: Number(widget.hide_header === "YES"),
      fields: (entries(widget.fields) as WidgetField[]).map((field) => ({
        type: widgetFieldTypeCodes[field.type],
        name: field.name,
        value: ids.get(field) ?? field.value ?? "",
      })),
    })),
  }));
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
      toApi: async (params, { spec }, zabbix) => ({
        ...params,
        ...(await ownerParams(spec.body, zabbix)),
        pages: await pageParams(pagesFor(spec, zabbix.api.version), zabbix),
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
