import { expect, test } from "vitest";
import { pagesFor } from "../../provider/kinds/visuals/olderPages.ts";
import { specOf, type Declaration } from "../../sdk/declare/declaration.ts";
import { dashboard, image, map } from "../../sdk/model/index.ts";
import type { Json } from "../harness/relay.ts";

const at = { x: 0, y: 0 };

test.each<[Declaration, Json, string]>([
  [dashboard, { widgets: [{ type: "GAUGE", item: "load" }] }, '"load" needs its host on a global dashboard'],
  [dashboard, { widgets: [{ type: "SVG_GRAPH", dataSets: [{ patterns: ["*"] }] }] }, "dataSets[0] needs hosts"],
  [map, { elements: [{ host: "a", map: "b", ...at }] }, 'element "a" has host and map'],
  [map, { elements: [{ map: "X", ...at }] }, "is the map itself"],
  [map, { elements: [{ host: "a", x: 801, y: 0 }] }, "is outside the map"],
  [map, { elements: [at, at] }, 'several elements "Server_(96) at 0,0"'],
  [
    map,
    { elements: [{ host: "web", ...at }], links: [{ from: "web", to: "wbe" }] },
    'no element "wbe". Did you mean "web"?',
  ],
  [
    map,
    {
      elements: [
        { label: "a", ...at },
        { label: "a", x: 1, y: 1 },
      ],
      links: [{ from: "a", to: "a" }],
    },
    "Give each a name",
  ],
  [image, {}, "give either path or content"],
  [image, { path: "absent.png" }, "absent.png: there is no such file"],
  [image, { path: "package.json" }, "it is not a PNG, JPEG, GIF or WebP image"],
  [image, { content: Buffer.alloc(2 ** 20 + 1).toString("base64") }, "larger than the 1 MiB"],
])("refuses bad input: %#", (declaration, args, problem) => {
  expect(() => specOf(declaration, args, { name: "X" })).toThrow(problem);
});

test("says what Zabbix 6.0 lacks of a dashboard, all at once", () => {
  const load = { host: "web", key: "load" };
  const widgets = [
    { type: "GAUGE", name: "Dial", item: load },
    { type: "SVG_GRAPH", dataSets: [{ items: [load] }] },
  ];
  const spec = specOf(dashboard, { widgets }, { name: "X" });
  expect(() => pagesFor(spec, "6.0")).toThrow(
    /"Dial": type gauge needs Zabbix 7.0.*\n.*"ds.0.itemids.0" needs Zabbix 7.0/,
  );
});

test("takes the dashboards and maps of files that are newer than the servers here", () => {
  const fields = [{ type: "GROUP", name: "groupids.0", value: { name: "Linux" } }];
  const spec = dashboard.fromExport!({
    format: "8.0",
    name: "Ops",
    pages: [{ widgets: [{ type: "problems", fields }] }],
  });
  expect(spec.body).toMatchObject({ displayPeriod: 30, autoStart: "NO" });
  expect(dashboard.references(spec)).toMatchObject([{ kind: "HostGroup", name: "Linux" }]);

  const element = (selementid: string, host: string): Json => ({
    selementid,
    elementtype: "0",
    elements: [{ host }],
    x: "1",
    y: "2",
    zindex: "3",
  });
  const link = {
    selementid1: "8",
    selementid2: "7",
    drawtype: "BOLD_LINE",
    indicator_type: "STATIC_LINK",
    show_label: "AUTO_HIDE",
  };
  const entry = { format: "7.4", name: "Site", selements: [element("7", "a"), element("8", "b")], links: [link] };
  expect(map.fromExport!(entry).body).toMatchObject({
    elements: [{ host: "a", zindex: 3 }, { host: "b" }],
    links: [{ from: "b", to: "a", drawtype: "BOLD_LINE", showLabel: "AUTO_HIDE" }],
  });
});
