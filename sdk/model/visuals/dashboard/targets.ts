import { z } from "zod";
import type { Named } from "../../../core/input";
import { camelCase } from "../../../core/text";
import { ref, type Field } from "../../../declare/fields";

/** The objects that a widget's field can point at: the export's word for each, its kind and the field that names it. */
export const targets = {
  HOST_GROUP: { kind: "HostGroup", by: "name" },
  HOST: { kind: "Host", by: "host" },
  ITEM: { by: "key" },
  ITEM_PROTOTYPE: { by: "key" },
  GRAPH: { by: "name" },
  GRAPH_PROTOTYPE: { by: "name" },
  MAP: { kind: "Map", by: "name" },
  SERVICE: { kind: "Service", by: "name" },
  SLA: { kind: "Sla", by: "name" },
  USER: { kind: "User", by: "username" },
  ACTION: { kind: "TriggerAction", by: "name" },
  MEDIA_TYPE: { kind: "MediaType", by: "name" },
} as const;

export type TargetType = keyof typeof targets;
export type FieldType = "INTEGER" | "STRING" | TargetType;

export const isTarget = (type: string): type is TargetType => Object.hasOwn(targets, type);

/** The kind of such a target; none for an item or a graph, which belongs to a host. */
export const kindOf = (type: TargetType): string | undefined => (targets[type] as { kind?: string }).kind;

/** What a program writes to point a generic field at such a target, as in `{ hostGroup: "Linux" }`. */
export const optionOf = (type: string): string => camelCase(type.toLowerCase());

const owner = z.string().min(1) as Field<string, string | Named<string>>;

const itemObject = z.object({
  /** The item's key. */
  key: z.string().min(1),
  /** The host that has the item. Default: the dashboard's own template. */
  host: owner.optional(),
  /** The item's name, which titles a column that has no name of its own. */
  name: z.string().optional(),
});

const graphObject = z.object({
  /** The graph's name. */
  name: z.string().min(1),
  /** The host that has the graph. Default: the dashboard's own template. */
  host: owner.optional(),
});

const selection = z.strictObject({
  /** The `name` or `reference` of the widget in which the viewer selects it. */
  widget: z.string().min(1),
});

export const itemTarget = z.union([z.string().min(1), itemObject, selection]);
export const graphTarget = z.union([z.string().min(1), graphObject, selection]);

const pointer = z
  .strictObject({
    /** A host group, on a global dashboard. */
    hostGroup: ref("HostGroup").optional(),
    /** A host. */
    host: ref("Host").optional(),
    /** An item or its key. */
    item: itemTarget.optional(),
    /** An item prototype or its key. */
    itemPrototype: itemTarget.optional(),
    /** A graph or its name. */
    graph: graphTarget.optional(),
    /** A graph prototype or its name. */
    graphPrototype: graphTarget.optional(),
    /** A map. */
    map: ref("Map").optional(),
    /** A service. */
    service: ref("Service").optional(),
    /** An SLA. */
    sla: ref("Sla").optional(),
    /** A user. */
    user: ref("User").optional(),
    /** An action. */
    action: ref("TriggerAction").optional(),
    /** A media type. */
    mediaType: ref("MediaType").optional(),
  })
  .refine((value) => Object.keys(value).length === 1, 'must point at one object, as in { item: "agent.ping" }');

/** Fields by the names that Zabbix stores. A number is an integer field and a string a text field. */
export const genericFields = z.record(z.string().min(1), z.union([z.int32(), z.string(), pointer]));
