import { z } from "zod";
import type { Named } from "../../../core/input";
import { hexColor, tagOperators } from "../dashboard/options";
import { ref, set, words, yesNo, type Field } from "../../../declare/fields";

export const elementTypes = { HOST: 0, MAP: 1, TRIGGER: 2, HOST_GROUP: 3, IMAGE: 4 };
export const labelLocations = { BOTTOM: 0, LEFT: 1, RIGHT: 2, TOP: 3 };
export const labelModes = { AUTO_HIDE: 0, ALWAYS: 1 };

export const pixels = (min = 0): z.ZodInt => z.int().min(min).max(65535);

const optionalColor = (): Field<string> => z.union([hexColor(), z.literal("")]);

const showLabel = words({ DEFAULT: -1, ...labelModes })
  .default("DEFAULT")
  .meta({ since: "7.4" });

export const address = {
  /** The text in the menu. */
  name: z.string().min(1),
  /** The address, which may hold macros such as `{HOST.NAME}`. */
  url: z.string().min(1),
};

const trigger = {
  /** The trigger's host. Of several, the first in alphabetical order. */
  host: ref("Host").meta({ api: false }),
  /** The trigger's name, with its macros unexpanded. */
  name: z.string().min(1).meta({ api: false }),
  /** Its expression, needed only when the host has several triggers of that name. */
  expression: z.string().optional().meta({ api: false }),
};

export const element = z.strictObject({
  /** What links call it. Default: the name of its host, group, map or first trigger, else its label or icon. */
  name: z.string().min(1).optional().meta({ api: false }),
  /** The host that it stands for. With no `host`, `hostGroup`, `map` or `triggers`, it is only an icon. */
  host: ref("Host").optional().meta({ api: "hostid" }),
  /** The host group that it stands for. */
  hostGroup: ref("HostGroup").optional().meta({ api: "groupid" }),
  /** The map that it stands for and opens. */
  map: ref("Map").optional().meta({ api: "sysmapid" }),
  /** The triggers that it stands for. */
  triggers: set(z.strictObject(trigger), "host", "name").optional().meta({ api: false, noun: "trigger" }),
  /** The left edge, in pixels. */
  x: pixels(),
  /** The top edge, in pixels. */
  y: pixels(),
  /** The label, which may hold macros such as `{HOST.NAME}`. */
  label: z.string().default(""),
  /** Where the label stands. Default: as the map says. */
  labelLocation: words({ DEFAULT: -1, ...labelLocations }).default("DEFAULT"),
  /** When the label is shown. Default: as the map says. */
  showLabel,
  /** The icon. */
  icon: ref("Image").default("Server_(96)").meta({ api: "iconid_off" }),
  /** The icon while there is a problem. */
  problemIcon: ref("Image").optional().meta({ api: "iconid_on" }),
  /** The icon while the host is disabled. */
  disabledIcon: ref("Image").optional().meta({ api: "iconid_disabled" }),
  /** The icon during maintenance. */
  maintenanceIcon: ref("Image").optional().meta({ api: "iconid_maintenance" }),
  /** Lets the map's `iconMap` choose the icon. */
  useIconMap: yesNo().default("YES").meta({ api: "use_iconmap" }),
  /** Draws a host group as one icon or as an icon for each host. */
  show: words({ GROUP: 0, HOSTS: 1 }).default("GROUP").meta({ api: "elementsubtype" }),
  /** Spreads those hosts over the whole map, or over `width` and `height`. */
  area: words({ FIT: 0, CUSTOM: 1 }).default("FIT").meta({ api: "areatype" }),
  /** The width of a `CUSTOM` area. */
  width: pixels().default(200),
  /** The height of a `CUSTOM` area. */
  height: pixels().default(200),
  /** The order of drawing: a higher one lies on top. */
  zindex: z.int().default(0).meta({ since: "7.4" }),
  /** For a host or a group, counts only the problems with these tags. */
  tags: set(
    z.strictObject({
      /** The tag's name. */
      tag: z.string().min(1),
      /** How the value is compared; `LIKE` means "contains". */
      operator: words(tagOperators).default("LIKE"),
      /** The value to compare with. */
      value: z.string().default(""),
    }),
    "tag",
  )
    .default([])
    .meta({ noun: "tag" }),
  /** How `tags` combine. */
  evaltype: words({ AND_OR: 0, OR: 2 }).default("AND_OR"),
  /** Entries for the element's menu. */
  urls: set(z.strictObject(address), "name").default([]).meta({ noun: "URL" }),
});

const stroke = {
  /** The kind of line. */
  drawtype: words({ SINGLE_LINE: 0, BOLD_LINE: 2, DOTTED_LINE: 3, DASHED_LINE: 4 }).default("SINGLE_LINE"),
  /** The colour, as six hexadecimal digits. Default: black. */
  color: hexColor().default("000000"),
};

type End = Field<string, string | Named<"Host" | "HostGroup" | "Map">>;

export const link = z.strictObject({
  /** One end: an element's name, or the resource that it stands for. */
  from: z.string().min(1).meta({ api: "selementid1" }) as End,
  /** The other end. */
  to: z.string().min(1).meta({ api: "selementid2" }) as End,
  /** The label, which may hold expression macros. */
  label: z.string().default(""),
  /** When the label is shown. Default: as the map says. */
  showLabel,
  ...stroke,
  /** Triggers that change how the link is drawn while they have a problem. */
  triggers: set(z.strictObject({ ...trigger, ...stroke }), "host", "name")
    .default([])
    .meta({ api: "linktriggers", noun: "trigger", entryId: { api: "linktriggerid" } }),
});

const lineTypes = { NONE: 0, SOLID: 1, DOTTED: 2, DASHED: 3 };
const zindex = z.int().optional();

const fonts = {
  GEORGIA: 0,
  PALATINO: 1,
  TIMES: 2,
  ARIAL: 3,
  ARIAL_BLACK: 4,
  COMIC_SANS: 5,
  IMPACT: 6,
  LUCIDA_SANS: 7,
  TAHOMA: 8,
  HELVETICA: 9,
  VERDANA: 10,
  COURIER: 11,
  LUCIDA_CONSOLE: 12,
};

export const shape = z.strictObject({
  /** The form. */
  type: words({ RECTANGLE: 0, ELLIPSE: 1 }).default("RECTANGLE"),
  /** The left edge, in pixels. */
  x: pixels(),
  /** The top edge, in pixels. */
  y: pixels(),
  /** In pixels. */
  width: pixels(1).default(200),
  /** In pixels. */
  height: pixels(1).default(200),
  /** The text inside, which may hold `{MAP.NAME}` and expression macros. */
  text: z.string().default(""),
  /** The typeface. */
  font: words(fonts).default("HELVETICA"),
  /** In pixels. */
  fontSize: z.int().min(1).max(250).default(11),
  /** The colour of the text. Default: black. */
  fontColor: optionalColor().default("000000"),
  /** Where the text stands from left to right. */
  textHalign: words({ CENTER: 0, LEFT: 1, RIGHT: 2 }).default("CENTER"),
  /** Where the text stands from top to bottom. */
  textValign: words({ MIDDLE: 0, TOP: 1, BOTTOM: 2 }).default("MIDDLE"),
  /** The kind of border. */
  borderType: words(lineTypes).default("NONE"),
  /** In pixels. */
  borderWidth: z.int().min(0).max(50).default(1),
  /** The colour of the border. Default: black. */
  borderColor: optionalColor().default("000000"),
  /** The colour inside. Default: none. */
  backgroundColor: optionalColor().default(""),
  /** The order of drawing among shapes and lines: a higher one lies on top. Default: the order given. */
  zindex,
});

export const line = z.strictObject({
  /** The start, in pixels from the left. */
  x1: pixels(),
  /** The start, in pixels from the top. */
  y1: pixels(),
  /** The end, in pixels from the left. */
  x2: pixels(),
  /** The end, in pixels from the top. */
  y2: pixels(),
  /** The kind of line. */
  lineType: words(lineTypes).default("SOLID"),
  /** In pixels. */
  lineWidth: z.int().min(0).max(50).default(1),
  /** The colour. Default: black. */
  lineColor: optionalColor().default("000000"),
  /** The order of drawing among shapes and lines. Default: the order given, over the shapes. */
  zindex,
});
