import { entries, textOf } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { everyRow } from "./chunks";
import { readEntities, type Entity } from "./entities";

/** The `type` of the items that a web scenario makes. */
export const webItemType = "9";

/** A web scenario, or one step of it. */
interface WebPart {
  /** The id of the scenario or of the step. */
  id: string;
  hostId: string;
  scenario: string;
  step?: string;
}

const parameter = String.raw`"(?:\\"|[^"])*"|[^,\]]*`;
const webKey = new RegExp(String.raw`^web\.test\.\w+\[(${parameter})(?:,(${parameter}))?`);
const unquoted = (text = ""): string => (text.startsWith('"') ? text.slice(1, -1).replaceAll('\\"', '"') : text);
const placeOf = (...names: (string | undefined)[]): string => JSON.stringify(names);

/** The steps with these ids. The API finds a step only through its scenario. */
export async function readSteps(api: Client, ids: string[]): Promise<WebPart[]> {
  if (ids.length === 0) return [];
  const params = { output: ["hostid", "name"], selectSteps: ["httpstepid", "name"] };
  const wanted = new Set(ids);
  return (await everyRow(api, { object: "httptest", id: "httptestid" }, {}, params))
    .flatMap(({ hostid, name, steps }) =>
      entries(steps).map((step) => ({
        id: textOf(step.httpstepid),
        hostId: textOf(hostid),
        scenario: textOf(name),
        step: textOf(step.name),
      })),
    )
    .filter(({ id }) => wanted.has(id));
}

/** The items of scenarios and steps, each with the id of its part. Only its key says whose an item is. */
export async function webItemsOf(api: Client, parts: WebPart[]): Promise<[item: Entity, partId: string][]> {
  const ids = new Map(parts.map(({ id, hostId, scenario, step }) => [placeOf(hostId, scenario, step), id]));
  const hostIds = parts.map(({ hostId }) => hostId);
  const items = await readEntities(api, "item", "hostids", hostIds, { filter: { type: webItemType } });
  return items.flatMap((item): [Entity, string][] => {
    const [scenario, step] = (webKey.exec(item.name) ?? []).slice(1).map(unquoted);
    const id = ids.get(placeOf(item.host.id, scenario, step)) ?? ids.get(placeOf(item.host.id, scenario, undefined));
    return id === undefined ? [] : [[item, id]];
  });
}
