import {
  existsSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkout, run } from "../harness/machine.ts";

const filesLike = (...patterns: string[]): Map<string, string> =>
  new Map(
    globSync(patterns, { cwd: checkout, exclude: (path) => path.endsWith("node_modules") })
      .sort()
      .map((file) => [file, readFileSync(join(checkout, file), "utf8")]),
  );

const pages = filesLike("*.md", "docs/**/*.md", "examples/*/*.md");
const withoutCode = (page: string): string => page.replace(/^ *```[^]*?^ *```/gm, "");

test("every TypeScript block in the docs, and every example, compiles against the built package", async () => {
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (file: string, text: string): void => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  };

  const imports = 'import * as pulumi from "@pulumi/pulumi"; import * as zabbix from "pulumi-zabbix";';
  const blocks = [...pages].flatMap(([file, page]) =>
    [...page.matchAll(/^ *```ts\n([^]*?)^ *```/gm)].map(({ index, 1: code }) => {
      // Padded, so that an error has the line number of the page.
      const padding = page.slice(0, index).replace(/[^\n]/g, "");
      return [
        `${file}.${padding.length + 1}.ts`,
        `${padding}${/^ *import /m.test(code!) ? "" : imports}\n${code}`,
      ] as const;
    }),
  );
  const examples = filesLike("examples/**/*.ts");
  expect(Math.min(blocks.length, examples.size)).toBeGreaterThan(0);
  for (const [file, text] of [...blocks, ...examples]) write(file, text);

  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    target: "es2024",
    module: "nodenext",
    types: ["node"],
  };
  write("tsconfig.json", JSON.stringify({ compilerOptions }));
  write("package.json", '{ "type": "module" }');
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(checkout, join(folder, "node_modules/pulumi-zabbix"));
  for (const scope of ["@pulumi", "@types"])
    symlinkSync(join(checkout, "node_modules", scope), join(folder, "node_modules", scope));

  const { output, code } = await run(process.execPath, [join(checkout, "node_modules/typescript/bin/tsc")], {
    cwd: folder,
  });
  expect(output).toBe("");
  expect(code).toBe(0);
});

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
  const exported = Object.keys(createRequire(import.meta.url)(checkout));
  expect(exported).toContain("Template");
  expect(exported.filter((name) => !isNamed(name))).toEqual([]);
});
