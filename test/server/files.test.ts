import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readExport } from "../../sdk/exportFormat/read.ts";
import { writers, type FileFormat } from "../../sdk/exportFormat/write.ts";
import { bareImport } from "../harness/bare.ts";
import { newZabbix, scratchFolder } from "../harness/index.ts";

test("Zabbix and this package read back exactly the text that was written", async () => {
  const marks = [..."a \n\n\t#'\"\\|>&<{[*!%~é\u0085😀", ": ", "- ", "]]>", "007", "NO", "---", "\n  "];
  const text = fc.array(fc.constantFrom(...marks), { minLength: 1, maxLength: 6 }).map((parts) => parts.join(""));
  const texts = await fc.sample(text, { seed: 6, numRuns: 300 });
  const zabbix = await newZabbix();
  for (const format of Object.keys(writers) as FileFormat[]) {
    const macros = texts.map((description, index) => ({ macro: `{$M${index}}`, description }));
    const document = { version: "7.0", hosts: [{ host: format, groups: [{ name: "Linux servers" }], macros }] };
    const source = writers[format](document);
    const file = join(scratchFolder(), `written.${format}`);
    writeFileSync(file, source);
    expect(readExport(file)).toEqual(document);

    await bareImport(zabbix, format, source);
    const query = { output: [], filter: { host: format }, selectMacros: ["macro", "description"] };
    const [{ macros: stored }] = await zabbix.api("host.get", query);
    const withCrlf = macros.map((it) => ({ ...it, description: it.description.replaceAll("\n", "\r\n") }));
    expect(stored).toEqual(expect.arrayContaining(withCrlf));
  }
});
