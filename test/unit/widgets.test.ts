import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { problemsOf } from "../../sdk/core/refusal.ts";
import { explain } from "../../sdk/declare/explain.ts";
import { dashboardArgs } from "../../sdk/model/visuals/dashboard/decode.ts";
import { templateDashboard } from "../../sdk/model/visuals/dashboard/template.ts";
import { widget, widgetTables } from "../../sdk/model/visuals/dashboard/widgets.ts";
import { compile, load, valuesOf, widgetsOf } from "../fixtures/widgets.ts";
import type { Json } from "../harness/relay.ts";

function problemsWith(args: Json): string[] {
  const parsed = templateDashboard.safeParse({ name: "Main", ...args });
  if (!parsed.success) return explain(parsed.error.issues, templateDashboard, args);
  try {
    compile(args);
    return [];
  } catch (error) {
    return problemsOf(error);
  }
}
const boxOf = ({ x = 0, y = 0, width, height }: Json): number[] => [x, y, width, height].map(Number);
const clock = (options: Json = {}): Json => widget.generic({ id: "clock", ...options });

describe("layout", () => {
  test("flows widgets around those with a position", () => {
    const widgets = [
      clock({ width: 48 }),
      clock({ x: 24, y: 0, height: 2 }),
      clock(),
      clock({ x: 60, width: 12 }),
      clock({ y: 0, height: 2 }),
    ];
    expect(widgetsOf(compile({ widgets })).map(boxOf)).toEqual([
      [0, 2, 48, 5],
      [24, 0, 24, 2],
      [48, 2, 24, 5],
      [60, 7, 12, 5],
      [0, 0, 24, 2],
    ]);
  });

  test("never overlaps or leaves the page", async () => {
    const size = fc.record({ width: fc.integer({ min: 1, max: 72 }), height: fc.integer({ min: 1, max: 6 }) });
    const property = fc.property(fc.array(size, { maxLength: 10 }), (sizes) => {
      const cells = widgetsOf(compile({ widgets: sizes.map(clock) })).flatMap((entry) => {
        const [x, y, width, height] = boxOf(entry) as [number, number, number, number];
        expect(x + width).toBeLessThanOrEqual(72);
        return Array.from(
          { length: width * height },
          (_, cell) => (y + Math.floor(cell / width)) * 72 + x + (cell % width),
        );
      });
      expect(new Set(cells).size).toBe(sizes.reduce((sum, { width, height }) => sum + width * height, 0));
    });
    await fc.assert(property, { seed: 4, numRuns: 50 });
  });

  test("default sizes fit the grid of Zabbix 6.0", () => {
    for (const { size } of widgetTables.values()) expect([size[0] % 3, size[1] >= 2]).toEqual([0, true]);
  });
});

test.each([
  [
    { widgets: [clock({ name: "A", x: 0, y: 0 }), clock({ name: "B", x: 23, y: 4 })] },
    'dashboard "Main": widget "B" (columns 23 to 46, rows 4 to 8) overlaps widget "A" (columns 0 to 23, rows 0 to 4).',
  ],
  [{ widgets: [clock({ x: 49, y: 0 })] }, "widget 1 (clock) (columns 49 to 72, rows 0 to 4) overflows"],
  [
    { pages: [{}, { name: "Full", widgets: [clock({ name: "A", width: 72, height: 60 }), clock({ name: "B" })] }] },
    'page "Full": there is no room for widget "B" after widget "A"',
  ],
  [{ pages: [{}], widgets: [] }, "either widgets or pages"],
  [{ widgets: [{ type: "GAUGE", item: "a", treshold: [] }] }, 'Did you mean "thresholds"?'],
  [{ widgets: [{ type: "GUAGE" }] }, 'Did you mean "GAUGE"?'],
  [{ widgets: [{ type: "GAUGE" }] }, "widgets[0].item is required."],
  [{ widgets: [{ type: "GAUGE", item: "a", background: "red" }] }, "background must be six hexadecimal digits"],
  [{ widgets: [{ type: "SVG_GRAPH", dataSets: [{ items: ["a"], draw: 1 }] }] }, "draw must be one of LINE, POINTS"],
  [{ widgets: [widget.svgGraph({ dataSets: [{}] })] }, "dataSets[0] needs either items or patterns."],
  [{ widgets: [widget.svgGraph({ dataSets: [{ items: ["a"], color: "FFFFFF" }] })] }, "takes no color"],
  [{ widgets: [widget.problems({ groups: ["Linux"] })] }, 'only a global dashboard can name host group "Linux"'],
  [{ widgets: [widget.gauge({ item: "a", max: 5, fields: { max: "6" } })] }, 'fields has "max"'],
  [{ widgets: [widget.gauge({ item: "a", min: 100 })] }, "min must be less than max"],
  [{ widgets: [widget.gauge({ item: "a", thresholds: [{ threshold: 101, color: "FFFFFF" }] })] }, "outside the scale"],
  [{ widgets: [widget.itemValue({ item: "a", time: { vertical: "MIDDLE" } })] }, "value and time stand in the same"],
  [
    { widgets: [widget.honeycomb({ name: "Cells", patterns: ["*"] }), widget.gauge({ item: { widget: "Cell" } })] },
    'no widget "Cell" has a selection to follow. Did you mean "Cells"?',
  ],
])("refuses bad input: %#", (args, problem) => {
  expect(problemsWith(args)).toEqual([expect.stringContaining(problem)]);
});

test("derives references across pages, around those that are given", () => {
  const graph = (reference?: string): Json => widget.simpleGraph({ item: load, reference });
  const pages = [{ widgets: [graph(), clock(), graph()] }, { widgets: [graph("AAAAB"), graph(), graph("")] }];
  const references = widgetsOf(compile({ pages })).map((entry) => valuesOf(entry).reference);
  expect(references).toEqual(["AAAAA", undefined, "AAAAG", "AAAAB", "AAAAD", undefined]);
});

test("merges raw at each level, and reads unknown keys back into it", () => {
  const args = { raw: { a: "1" }, pages: [{ raw: { b: "2" }, widgets: [clock({ raw: { c: "3" } })] }] };
  const entry = compile(args);
  expect(entry).toMatchObject({ auto_start: "YES", a: "1", pages: [{ b: "2", widgets: [{ c: "3" }] }] });
  expect(dashboardArgs(entry, "Web")).toMatchObject(args);
});
