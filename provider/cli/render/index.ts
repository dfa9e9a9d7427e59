import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { steps } from "../../../sdk/exportFormat/convert/steps";
import { writers, type FileFormat } from "../../../sdk/exportFormat/write";
import { Refusal } from "../../../sdk/core/refusal";
import { inert } from "../../../sdk/core/text";
import { atLeast, oldestVersion } from "../../../sdk/core/version";
import { oneOf, parseOptions, type Command } from "../command";
import { documentsFor } from "./documents";
import { objectsOf, secretMacro, type Objects } from "./objects";
import { runProgram } from "./program";
import { readProject } from "./project";

const versions = [oldestVersion, ...steps.map(({ version }) => version).toReversed()];
const usualVersion = "7.0";

const usage = `Usage: pulumi-zabbix render --out DIR [options]

Runs the program of the Pulumi project and writes its templates and hosts as files that Zabbix imports. It needs no
server and no Pulumi CLI, and writes no secret. The files are listed in the order in which to import them.

  --out DIR           The folder to write to
  --format FORMAT     yaml (the default), json or xml
  --zabbix VERSION    The Zabbix that must accept the files: ${versions.join(", ")}
                      (default: ${usualVersion}, or the oldest after it that has all that the program uses)
  --split             One file for each object, in place of one for all
  --stack NAME        Whose Pulumi.<stack>.yaml to read (default: PULUMI_STACK, or the only one)
  --config KEY=VALUE  Sets a configuration value; may be repeated
  --cwd DIR           The project's folder (default: the current one)`;

export const render: Command = {
  usage,
  async run(args) {
    const { values } = parseOptions(args, {
      out: { type: "string" },
      format: { type: "string", default: "yaml" },
      zabbix: { type: "string" },
      split: { type: "boolean", default: false },
      stack: { type: "string" },
      config: { type: "string", multiple: true, default: [] },
      cwd: { type: "string", default: "." },
    });
    if (!values.out) throw new Refusal("--out DIR is needed: the folder to write to.");
    const format = oneOf("format", values.format, Object.keys(writers) as FileFormat[]);
    const release = values.zabbix?.replace(/^(\d+\.\d+)\.\d+$/, "$1");
    const candidates = release
      ? [oneOf("zabbix", release, versions)]
      : versions.filter((it) => atLeast(it, usualVersion));

    const project = readProject(values.cwd, values.stack ?? process.env.PULUMI_STACK, values.config);
    const objects = objectsOf(await runProgram(project));
    const documents = documentsFor(objects, candidates, values.split);
    const files = [...documents].map(([name, document]) => [`${name}.${format}`, writers[format](document)] as const);
    for (const [name, text] of files) {
      const path = join(values.out, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
      console.log(inert(path));
    }
    for (const note of notesOn(objects)) console.error(`note: ${note}`);
  },
};

function notesOn({ leftOut, withheld }: Objects): string[] {
  const counts = [...leftOut].map(([noun, count]) => `${noun} (${count})`).sort();
  return [
    ...(counts.length > 0 ? [`not rendered: ${counts.join(", ")}.`] : []),
    ...withheld.toSorted().map((label) => `${label}: its secrets are left out or written as ${secretMacro}.`),
  ];
}
