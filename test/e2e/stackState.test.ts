// Pulumi Cloud cannot run here, so a script stands in for the CLI. test/e2e/partial.test.ts has the real one.
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../harness/index.ts";
import { checkout, run } from "../harness/machine.ts";

const urn = "urn:pulumi:prod::shop::zabbix:index:Host::web";

/** What the provider reads from a program's folder, or why it cannot, when the backend has these stacks. */
async function stateAmong(stacks: Record<string, string[]> | undefined): Promise<string> {
  const folder = realpathSync(scratchFolder());
  mkdirSync(join(folder, "src"));
  writeFileSync(join(folder, "Pulumi.yaml"), "name: shop");
  const cli = `#!${process.execPath}
    const stacks = ${JSON.stringify(stacks)};
    const [, command, flag] = process.argv.slice(2);
    const urns = stacks[flag.split("=")[1]];
    if (process.cwd() !== ${JSON.stringify(folder)}) throw new Error("not in the project");
    if (command === "ls") console.log(JSON.stringify(Object.keys(stacks).map((name) => ({ name }))));
    else if (urns) console.log(JSON.stringify({ deployment: { resources: urns.map((urn) => ({ urn })) } }));
    else { console.error("error: no such stack"); process.exit(255); }`;
  if (stacks) writeFileSync(join(folder, "pulumi"), cli, { mode: 0o755 });
  const script = `require(${JSON.stringify(join(checkout, "dist/provider/stackState"))}).readStackState("${urn}")
    .then((state) => state.map(({ urn }) => urn).join(), (error) => error.message).then(console.log);`;
  const { output } = await run(process.execPath, ["-e", script], { cwd: join(folder, "src"), env: { PATH: folder } });
  return output.trim();
}

test.skipIf(process.platform === "win32").each([
  ["by its short name", { prod: [urn, "mine"] }, `${urn},mine`],
  ["in another organization", { prod: ["theirs"], "acme/dev": [urn], "acme/prod": [urn, "mine"] }, `${urn},mine`],
  ["with no namesake in the default one", { "other/prod": [], "acme/prod": [urn] }, urn],
  ["before the resource is in it", { prod: ["mine"] }, "mine"],
  ["or the CLI's error is told", {}, "`pulumi stack export --stack=prod` failed with error: no such stack"],
  ["or the CLI is missed", undefined, "the command `pulumi` is not on the PATH"],
])("the stack is found %s", async (_, stacks, expected) => {
  expect(await stateAmong(stacks)).toBe(expected);
});
