import { map } from "../../../sdk/model/visuals/map";
import { withUsualNames } from "../../../sdk/model/visuals/map/names";
import { elementTypes } from "../../../sdk/model/visuals/map/parts";
import { Refusal } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, isTree, omit, pick, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { apiKind } from "../../kind/apiKind";
import type { Zabbix } from "../../kind/kind";
import { lookAhead } from "./lookAhead";
import { ownerIn, ownerParams } from "./owner";
import { triggerIds, triggerNames, type Trigger } from "./triggers";
import { shownDeletion } from "../deletion/visuals";

type Body = BodyOf<typeof map>;

/** The field that holds what an element stands for, by its type. */
const targetFields = new Map([
  [elementTypes.HOST, "hostid"],
  [elementTypes.HOST_GROUP, "groupid"],
  [elementTypes.MAP, "sysmapid"],
]);

const triggersIn = ({ elements, links }: Body): Trigger[] =>
  [...elements, ...links].flatMap(({ triggers }) => triggers ?? []);

async function iconMapId(name: string, { api }: Zabbix): Promise<Value> {
  if (!name) return "0";
  const rows = await api.get("iconmap", { output: ["iconmapid", "name"] });
  const found = rows.find((row) => row.name === name);
  if (found) return found.iconmapid!;
  throw new Refusal(
    `there is no icon map ${quote(name)}.${suggestion(
      name,
      rows.map((row) => textOf(row.name)),
    )}`,
  );
}

export const kind = apiKind(
  map,
  { object: "map", auditType: 19, id: "sysmapid", name: "name" },
  {
    deletionEffects: shownDeletion("map"),
    select: () => ({ selectIconMap: ["name"] }),

    fromRow: (row) => ({
      ...row,
      selements: entries(row.selements).map((element) => {
        const field = targetFields.get(Number(element.elementtype));
        return { ...omit(element, "sysmapid"), ...(field && pick(entries(element.elements)[0] ?? {}, field)) };
      }),
    }),

    async fromApi(body, row, zabbix) {
      const idsIn = (list: Value | undefined): string[] =>
        entries(list).flatMap(({ triggerid }) => textOf(triggerid) || []);
      const ofElements = entries(row.selements).map(({ elements }) => idsIn(elements));
      const ofLinks = entries(row.links).map(({ linktriggers }) => idsIn(linktriggers));
      const names = await triggerNames([...ofElements, ...ofLinks].flat(), zabbix);
      return withUsualNames({
        ...body,
        ...(await ownerIn(row, zabbix)),
        iconMap: isTree(row.iconmap) ? textOf(row.iconmap.name) : "",
        elements: body.elements.map((element, index) => {
          const triggers = ofElements[index]!.map((id) => names.get(id) ?? { host: "", name: "" });
          return triggers.length > 0 ? { ...element, triggers } : element;
        }),
        links: body.links.map((link, index) => ({
          ...link,
          triggers: link.triggers.map((style, at) => ({ ...names.get(ofLinks[index]![at]!), ...style })),
        })),
      });
    },

    async toApi(params, { spec: { body }, live }, zabbix) {
      const ids = await triggerIds(triggersIn(body), zabbix);
      const triggersOf = (list: "elements" | "links", index: number): Tree[] =>
        (body[list][index]!.triggers ?? []).map((trigger) => ({ triggerid: ids.get(trigger) }));
      // Ids that the map does not have make Zabbix replace all elements, so that nothing of the old ones stays.
      const last = entries(live?.raw?.selements).reduce(
        (max, { selementid }) => (BigInt(textOf(selementid)) > max ? BigInt(textOf(selementid)) : max),
        0n,
      );
      const numbers = new Map<Value | undefined, string>(
        body.elements.map(({ name }, index) => [name, `${last + BigInt(index + 1)}`]),
      );
      return {
        ...params,
        ...(await ownerParams(body, zabbix)),
        iconmapid: await iconMapId(body.iconMap, zabbix),
        selements: entries(params.selements).map((element, index) => {
          const [type, field] = [...targetFields].find(([, it]) => element[it] !== undefined) ?? [];
          const elements = field ? [pick(element, field)] : triggersOf("elements", index);
          const elementtype = type ?? (elements.length > 0 ? elementTypes.TRIGGER : elementTypes.IMAGE);
          return {
            ...omit(element, ...targetFields.values()),
            selementid: numbers.get(element.selementid),
            elementtype,
            elements,
          };
        }),
        links: entries(params.links).map((link, index) => {
          const linktriggers = triggersOf("links", index).map((id, at) => ({
            ...entries(link.linktriggers)[at],
            ...id,
          }));
          return {
            ...link,
            selementid1: numbers.get(link.selementid1),
            selementid2: numbers.get(link.selementid2),
            linktriggers,
            indicator_type: zabbix.api.supports("linkIndicators") ? Number(linktriggers.length > 0) : undefined,
          };
        }),
      };
    },

    check: ({ spec }, zabbix) => lookAhead(triggersIn(spec.body), (trigger) => trigger, triggerIds, zabbix),
  },
);
