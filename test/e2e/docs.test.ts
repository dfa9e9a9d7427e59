import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesLike, pages } from "../fixtures/docs.ts";
import { scratchFolder } from "../harness/index.ts";
import { checkout, run } from "../harness/machine.ts";

test("every TypeScript block in the docs, and every example, compiles against the built package", async () => {
  const folder = scratchFolder();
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
