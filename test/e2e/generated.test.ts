import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../harness/index.ts";
import { checkout, cleanEnvironment, mustRun, run } from "../harness/machine.ts";

const schemaFile = join(checkout, "schema.json");

test("the generated files are current, every option has a comment, and the check finds a stale page", async () => {
  const copy = scratchFolder();
  for (const path of ["schema.json", "docs/reference"])
    cpSync(join(checkout, path), join(copy, path), { recursive: true });
  writeFileSync(join(copy, "docs/reference/HostGroup.md"), "edited");
  writeFileSync(join(copy, "docs/reference/Gone.md"), "left over");
  const { code, output } = await run(process.execPath, [join(checkout, "tools/generate.ts"), "--check", "--out", copy]);
  expect(output.trim().split(/\n\s*/)).toEqual([
    "These files are stale. Run `make generate`:",
    "docs/reference/HostGroup.md",
    "docs/reference/Gone.md",
  ]);
  expect(code).toBe(1);
});

test("Pulumi accepts schema.json", async () => {
  const env = { ...cleanEnvironment(), PULUMI_HOME: scratchFolder(), PULUMI_SKIP_UPDATE_CHECK: "true" };
  await mustRun("pulumi", ["schema", "check", schemaFile], { env });
});
