import { z } from "zod";
import { Refusal, refuseIfAny } from "../../../core/refusal";
import type { Shape } from "../../../core/shape";
import type { Spec } from "../../../core/spec";
import { quote, suggestion } from "../../../core/text";
import { entries, isBlank, omit, textOf, type Tree } from "../../../core/tree";
import { declare } from "../../../declare/declaration";
import { explain } from "../../../declare/explain";
import { name, ref, set, severity, words, yesNo } from "../../../declare/fields";
import { mapArgs } from "./fromExport";
import { handleOf, usualName, withUsualNames } from "./names";
import { address, element, elementTypes, labelLocations, labelModes, line, link, pixels, shape } from "./parts";
import { reflect, shapeOf, withoutDefaults } from "../../../declare/reflect";
import { sharing } from "../sharing";

const labelTypes = { LABEL: 0, IP: 1, NAME: 2, STATUS: 3, NOTHING: 4 };
const ownLabelType = words({ ...labelTypes, CUSTOM: 5 }).default("NAME");
const customLabel = z.string().max(255).default("");
const labelMode = words(labelModes).default("ALWAYS").meta({ since: "7.4" });

const args = z.strictObject({
  /** The name. Defaults to the Pulumi name. */
  name: name(128).optional(),
  /** In pixels. */
  width: pixels(1).default(800),
  /** In pixels. */
  height: pixels(1).default(600),
  /** Icons that stand for hosts, host groups, triggers or other maps. */
  elements: set(element, "name")
    .default([])
    .meta({
      api: "selements",
      select: "selectSelements",
      noun: "element",
      entryId: {
        api: "selementid",
        likeness: [
          ["host", "hostGroup", "map", "triggers"],
          ["x", "y"],
        ],
      },
    }),
  /** Lines between elements. */
  links: set(link, "from", "to")
    .default([])
    .meta({ select: "selectLinks", noun: "link", entryId: { api: "linkid", likeness: [["from"], ["to"], []] } }),
  /** Rectangles and ellipses, with or without text. */
  shapes: set(shape, "text")
    .default([])
    .meta({ select: "selectShapes", noun: "shape", entryId: { api: "sysmap_shapeid", likeness: [[]] } }),
  /** Free lines. */
  lines: set(line, "x1", "y1")
    .default([])
    .meta({ select: "selectLines", noun: "line", entryId: { api: "sysmap_shapeid", likeness: [[]] } }),
  /** An image of the type `BACKGROUND`. */
  background: ref("Image").optional().meta({ api: "backgroundid" }),
  /** Whether the background is scaled to cover the map. */
  backgroundScale: words({ NONE: 0, COVER: 1 }).default("COVER").meta({ since: "7.4" }),
  /** The name of an icon map on the server, which chooses icons by host inventory. */
  iconMap: z.string().default("").meta({ api: false }),
  /** Draws a coloured ring around an element with a problem. */
  highlight: yesNo().default("YES"),
  /** Marks the elements whose state changed in the last half hour. */
  markElements: yesNo().default("NO").meta({ api: "markelements" }),
  /** Whether a label counts the problems, names a single one, or names the most critical. */
  expandProblem: words({ NUMBER: 0, SINGLE: 1, MOST_CRITICAL: 2 }).default("SINGLE").meta({ api: "expandproblem" }),
  /** Which problems are counted. */
  showUnack: words({ ALL: 0, UNACKNOWLEDGED: 1, SEPARATED: 2 }).default("ALL"),
  /** The least severity shown. */
  severityMin: severity().default("NOT_CLASSIFIED"),
  /** Includes suppressed problems. */
  showSuppressed: yesNo().default("NO"),
  /** What is written beside an element. */
  labelType: words(labelTypes).default("LABEL"),
  /** Where it is written. */
  labelLocation: words(labelLocations).default("BOTTOM"),
  /** When the labels of elements are shown. */
  showElementLabel: labelMode,
  /** When the labels of links are shown. */
  showLinkLabel: labelMode,
  /** Replaces `labelType` with `labelTypeHost` and the like. */
  advancedLabels: yesNo().default("NO").meta({ api: "label_format" }),
  /** What is written beside a host. */
  labelTypeHost: ownLabelType,
  /** What is written beside a host group. */
  labelTypeHostgroup: ownLabelType,
  /** What is written beside a trigger. */
  labelTypeTrigger: ownLabelType,
  /** What is written beside a map. */
  labelTypeMap: ownLabelType,
  /** What is written beside a plain icon. */
  labelTypeImage: ownLabelType,
  /** The `CUSTOM` label of hosts. */
  labelStringHost: customLabel,
  /** The `CUSTOM` label of host groups. */
  labelStringHostgroup: customLabel,
  /** The `CUSTOM` label of triggers. */
  labelStringTrigger: customLabel,
  /** The `CUSTOM` label of maps. */
  labelStringMap: customLabel,
  /** The `CUSTOM` label of plain icons. */
  labelStringImage: customLabel,
  /** Entries for the menu of every element of one type. */
  urls: set(
    z.strictObject({
      ...address,
      /** The type of element. */
      elementType: words(elementTypes).default("HOST").meta({ api: "elementtype" }),
    }),
    "name",
  )
    .default([])
    .meta({ select: "selectUrls", noun: "URL" }),
  /** The grid of the editor, in pixels. */
  gridSize: z
    .int()
    .default(50)
    .refine((size) => [20, 40, 50, 75, 100].includes(size), "must be 20, 40, 50, 75 or 100"),
  /** Shows the grid in the editor. */
  gridShow: yesNo().default("YES"),
  /** Snaps to the grid in the editor. */
  gridAlign: yesNo().default("YES"),
  /** Expands macros in the editor. */
  expandMacros: yesNo().default("NO"),
  ...sharing,
});

function problemsOf(map: Tree): string[] {
  const elements = entries(map.elements);
  const misplaced = elements.flatMap((it) => {
    const label = `element ${quote(handleOf(it))}`;
    const targets = ["host", "hostGroup", "map", "triggers"].filter((field) => !isBlank(it[field]));
    if (targets.length > 1) return `${label} has ${targets.join(" and ")}. Give one of them.`;
    if (it.map === map.name) return `${label} is the map itself. Remove it.`;
    if (it.tags && !isBlank(it.tags) && !it.host && !it.hostGroup)
      return `${label} has tags, which need a host or hostGroup.`;
    const isOutside = Number(it.x) > Number(map.width) || Number(it.y) > Number(map.height);
    return isOutside ? `${label} is outside the map. Move it, or raise the map's width and height.` : [];
  });
  const twins = [...Map.groupBy(entries(withUsualNames(map).elements), handleOf)]
    .filter(([, alike]) => alike.length > 1)
    .map(([handle]) => `there are several elements ${quote(handle)}. Move or remove one.`);
  const handles = Map.groupBy(elements, handleOf);
  const ends = new Set(entries(map.links).flatMap(({ from, to }) => [textOf(from), textOf(to)]));
  const loose = [...ends].flatMap((end) => {
    const count = handles.get(end)?.length;
    if (!count) return `links: there is no element ${quote(end)}.${suggestion(end, handles.keys())}`;
    return count > 1 ? `links: several elements are called ${quote(end)}. Give each a name.` : [];
  });
  return [...misplaced, ...twins, ...loose];
}

/** A trigger's expression only helps to find it, and may change without changing the map. */
const blindToExpressions = (inner: Shape): Shape => ({
  ...inner,
  field: (field, entry) => ({ ...blindToExpressions(inner.field(field, entry)), ignored: field === "expression" }),
});

export const map = declare({
  kind: "Map",
  noun: "map",
  args,
  section: "maps",
  compile(parsed, context) {
    const given = { ...parsed, name: context.name };
    refuseIfAny(problemsOf(given));
    let next = 0;
    const stacked = <Entry extends { zindex?: number }>(list: Entry[]): Entry[] =>
      list.map((it) => ({ ...it, zindex: it.zindex ?? next++ }));
    return {
      name: context.name,
      body: withUsualNames({ ...given, shapes: stacked(given.shapes), lines: stacked(given.lines) }),
    };
  },
  argumentsOf({ body }) {
    const elements = entries(body.elements).map((it) => (it.name === usualName(it) ? omit(it, "name") : it));
    return withoutDefaults(reflect(args), { ...body, elements }) as Tree;
  },
  shape: () => blindToExpressions(shapeOf(reflect(args))),
  fromExport(entry): Spec {
    const given = mapArgs(reflect(args), entry);
    const parsed = args.safeParse(given);
    if (!parsed.success) throw new Refusal(explain(parsed.error.issues, args, given));
    const spec = map.compile(parsed.data, { name: textOf(entry.name) });
    return { ...spec, body: omit(spec.body, ...(Object.keys(sharing) as (keyof typeof sharing)[])) };
  },
});
