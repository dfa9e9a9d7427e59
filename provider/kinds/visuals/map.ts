import { map } from "../../../sdk/model/visuals/map";
import { withUsualNames } from "../../../sdk/model/visuals/map/names";
import { elementTypes } from "../../../sdk/model/visuals/map/parts";
import { Refusal } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, isTree, omit, pick, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { apiKind } from "../../kind/apiKind";
import type { Change, Zabbix } from "../../kind/kind";
import { lookAhead } from "./lookAhead";
import { ownerIn, ownerParams } from "./owner";
import { triggerIds, triggerNames, type Trigger } from "./triggers";
import { shownDeletion } from "../deletion/visuals";

type Body = BodyOf<typeof map>;
type Element = Body["elements"][number];
type Link = Body["links"][number];

/** The field that holds what an element stands for, by its type. */
const targetFields = new Map([
  [elementTypes.HOST, "hostid"],
  [elementTypes.HOST_GROUP, "groupid"],
  [elementTypes.MAP, "sysmapid"],
]);

const triggersIn = ({ elements = [], links = [] }: Partial<Body>): Trigger[] =>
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

/** An encoded element as the API takes it. A new one gets a label for an id, which the maps of one call must not share. */
function elementParams(params: Tree, element: Element, mapName: string, triggers: Map<Trigger, string>): Tree {
  const [type, field] = [...targetFields].find(([, it]) => Number(params[it]) > 0) ?? [];
  const elements = field
    ? [pick(params, field)]
    : (element.triggers ?? []).map((it) => ({ triggerid: triggers.get(it) }));
  return {
    ...omit(params, ...targetFields.values()),
    selementid: params.selementid ?? `new ${JSON.stringify([mapName, element.name])}`,
    elementtype: type ?? (elements.length > 0 ? elementTypes.TRIGGER : elementTypes.IMAGE),
    elements,
  };
}

/** The id of each element that the map will have, by its name. */
function elementIds({ spec, live }: Change<Body>, sent: Tree[] | undefined): Map<string, string> {
  const [elements, rows] = sent ? [spec.body.elements, sent] : [live!.body.elements, entries(live!.raw!.selements)];
  return new Map(elements.map(({ name }, index) => [name!, textOf(rows[index]!.selementid)]));
}

function linkParams(
  params: Tree,
  link: Link,
  ends: Map<string, string>,
  triggers: Map<Trigger, string>,
  { api }: Zabbix,
): Tree {
  const linktriggers = link.triggers.map((it, index) => ({
    ...entries(params.linktriggers)[index],
    triggerid: triggers.get(it),
  }));
  return {
    ...params,
    selementid1: ends.get(link.from),
    selementid2: ends.get(link.to),
    linktriggers,
    indicator_type: api.supports("linkIndicators") ? Number(linktriggers.length > 0) : undefined,
  };
}

/** Zabbix deletes an element's links with it, before it would give them other ends. Such a link must be sent as a new one. */
function withoutDoomedIds(links: Tree[], { live }: Change<Body>, ends: Map<string, string>): Tree[] {
  const staying = new Set(ends.values());
  const doomed = entries(live?.raw?.links)
    .filter(({ selementid1, selementid2 }) => !staying.has(textOf(selementid1)) || !staying.has(textOf(selementid2)))
    .map(({ linkid }) => linkid);
  return links.map((link) => (doomed.includes(link.linkid) ? omit(link, "linkid") : link));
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
          // Links know an element by its id.
          const name = textOf(entries(row.selements)[index]!.selementid);
          return { name, ...element, ...(triggers.length > 0 && { triggers }) };
        }),
        links: body.links.map((link, index) => ({
          ...link,
          triggers: link.triggers.map((style, at) => ({ ...names.get(ofLinks[index]![at]!), ...style })),
        })),
      });
    },

    async toApi(params, change, zabbix) {
      const { sent } = change;
      const triggers = await triggerIds(triggersIn(sent), zabbix);
      const selements = sent.elements?.map((element, index) =>
        elementParams(entries(params.selements)[index]!, element, change.spec.name, triggers),
      );
      const ends = elementIds(change, selements);
      const links = sent.links?.map((link, index) =>
        linkParams(entries(params.links)[index]!, link, ends, triggers, zabbix),
      );
      return {
        ...params,
        ...(await ownerParams(sent, zabbix)),
        iconmapid: sent.iconMap === undefined ? undefined : await iconMapId(sent.iconMap, zabbix),
        selements,
        // Zabbix checks a link that it updates as if it were new, and so asks for its map.
        links: links && withoutDoomedIds(links, change, ends).map((link) => ({ ...link, sysmapid: change.live?.id })),
      };
    },

    check: ({ spec }, zabbix) => lookAhead(triggersIn(spec.body), (trigger) => trigger, triggerIds, zabbix),
  },
);
