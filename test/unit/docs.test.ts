import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as sdk from "../../sdk/index.ts";
import { pages } from "../fixtures/docs.ts";
import { checkout } from "../harness/machine.ts";

const withoutCode = (page: string): string => page.replace(/^ *```[^]*?^ *```/gm, "");

/** A heading's anchor, as GitHub makes it. */
const anchorsIn = (page: string): string[] =>
  [...withoutCode(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every relative link in the docs leads to a file, and to a heading in it", () => {
  const links = [...pages].flatMap(([file, page]) =>
    [
      ...withoutCode(page)
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\((?!\w+:)([^)\s]+)\)/g),
    ].map(([, link]) => ({ file, link: link! })),
  );
  const broken = links.filter(({ file, link }) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(file), path) : file;
    return !existsSync(join(checkout, target)) || (anchor && !anchorsIn(pages.get(target) ?? "").includes(anchor));
  });
  expect(links.length).toBeGreaterThan(0);
  expect(broken).toEqual([]);
});

test("the docs name every value that the package exports", () => {
  const text = [...pages].flatMap(([file, page]) => (file.startsWith("examples") ? [] : page)).join("\n");
  // As code or as a link: `item` or `widget` as a word of a sentence would not show the export.
  const isNamed = (name: string): boolean =>
    new RegExp(`(\`|\\[|zabbix\\.)${name}\\b|\\b${name}(\\.\\w+)?\\(`).test(text);
  const exported = Object.keys(sdk);
  expect(exported).toContain("Template");
  expect(exported.filter((name) => !isNamed(name))).toEqual([]);
});
