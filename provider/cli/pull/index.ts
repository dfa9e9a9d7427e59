import { Refusal, refuseIfAny } from "../../../sdk/core/refusal";
import { settingText, type SettingName } from "../../../sdk/model/configuration";
import { inert } from "../../../sdk/core/text";
import { isTree, type Value } from "../../../sdk/core/tree";
import { readSettings } from "../../api/settings";
import { beforeEnding } from "../../ending";
import { Run } from "../../lifecycle/run";
import { parseOptions, type Command } from "../command";
import { pulled, type Pulled, type Remarks } from "./arguments";
import { fromFiles } from "./files";
import { programOf } from "./program";
import { refuseToOverwrite, scaffold, secretsFile, writeFiles } from "./project";
import { refsOf } from "./refs";
import { Secrets } from "./secrets";
import { pullable, Selection } from "./selection";
import { fromServer } from "./server";

const kinds = pullable
  .map(({ kind }) => kind)
  .sort()
  .join(", ");

const usage = `Usage: pulumi-zabbix pull --out DIR [options]

Writes a Zabbix server, or files, as a Pulumi project in TypeScript. It never writes to Zabbix. The server is that of
ZABBIX_URL, with ZABBIX_TOKEN or with ZABBIX_USER and ZABBIX_PASSWORD.

  --out DIR      The folder to write to
  --from PATH    Reads an export file, a folder of them or a decree file, in place of a server
  --kind KIND    Only objects of this kind
  --name NAME    Only objects with this technical name, in which * stands for any text
  --group NAME   Only this group, and the hosts and templates in it; * as above
  --refs         Writes typed handles on the server's templates, in place of a project
  --force        Overwrites files that exist

--from, --kind, --name and --group may be repeated. The kinds:

${kinds.replace(/(.{1,110})( |$)/g, "  $1\n").trimEnd()}`;

/** There is no stack yet, so only the environment counts. */
const setting = (name: SettingName): string | undefined => settingText(name, () => undefined);

/** Reads the server, and leaves no session open however that ends. */
async function withServer<Result>(read: (run: Run) => Promise<Result>): Promise<Result> {
  if (!setting("url") || !(setting("token") || setting("password"))) {
    throw new Refusal(
      "Set ZABBIX_URL, with ZABBIX_TOKEN or ZABBIX_USER and ZABBIX_PASSWORD; or read files with --from.",
    );
  }
  const run = await Run.start(readSettings());
  beforeEnding(() => run.api.logOut());
  return read(run).finally(() => run.api.logOut());
}

/** How many of the resources, and of the entries of their lists, there are; and how many of those have `raw`. */
function census(resources: Pulled[]): { entities: number; raw: number } {
  const counts = { entities: 0, raw: 0 };
  const visit = (value: Value | undefined): void => {
    if (typeof value !== "object") return;
    if (isTree(value) && (value.name !== undefined || value.raw)) counts.entities++;
    if (isTree(value) && value.raw) counts.raw++;
    for (const [field, inner] of Object.entries(value)) if (field !== "raw") visit(inner);
  };
  for (const { name, args } of resources) visit({ ...args, name });
  return counts;
}

function nextSteps(secrets: number): string {
  const loading = [`pulumi config set-all --json "$(cat ${secretsFile})" && rm ${secretsFile}`];
  const steps = [
    "npm install",
    "pulumi stack init prod",
    ...(secrets > 0 ? loading : []),
    "ZABBIX_ADOPT=true pulumi preview",
    "ZABBIX_ADOPT=true pulumi up",
  ];
  const credentials = secrets > 0 ? `${secretsFile} holds the credentials that the code asks for (${secrets}).\n` : "";
  return `${credentials}Next, in that folder:

${steps.map((step) => `  ${step}`).join("\n")}

After that the stack owns these objects: removing one from the code, or \`pulumi destroy\`, deletes it from Zabbix with its
history. To give them up and leave Zabbix as it is, run \`pulumi stack rm --force\`.`;
}

export const pull: Command = {
  usage,
  async run(args) {
    const repeated = { type: "string", multiple: true, default: [] as string[] } as const;
    const { values } = parseOptions(args, {
      out: { type: "string" },
      from: repeated,
      kind: repeated,
      name: repeated,
      group: repeated,
      refs: { type: "boolean", default: false },
      force: { type: "boolean", default: false },
    });
    const { out, from, force } = values;
    if (!out) throw new Refusal("--out DIR is needed: the folder to write to.");
    const selection = new Selection(values);
    if (values.refs) {
      if (from.length + values.kind.length > 0)
        throw new Refusal("--refs reads a server's templates. Remove --from and --kind.");
      const files = await withServer((run) => refsOf(run, selection));
      selection.refuseUnmatched();
      writeFiles(out, files, force);
      return console.log(`Wrote a file of handles for each template (${files.size}) to ${inert(out)}.`);
    }

    if (!force) refuseToOverwrite(out, ["index.ts", ...scaffold(out, new Map()).keys()]);
    const remarks: Remarks = { notes: [], failures: [], locked: [] };
    const { found, old } =
      from.length > 0
        ? fromFiles(from, out, selection, remarks)
        : { found: await withServer((run) => fromServer(run, selection, remarks)), old: [] };
    selection.refuseUnmatched();
    if (found.length + old.length + remarks.failures.length === 0)
      throw new Refusal("There is nothing of the kind to pull.");

    const secrets = new Secrets();
    const uuidNamespace = setting("uuidNamespace");
    const resources = found.flatMap((it) => pulled(it, secrets, remarks, uuidNamespace) ?? []);
    const credentials = secrets.askedBy(resources.map((it) => it.args));
    const files = new Map([...scaffold(out, credentials, uuidNamespace), ...programOf(resources, old)]);
    writeFiles(out, files, force);

    const { entities, raw } = census(resources);
    if (remarks.locked.length > 0) {
      const reason = "declaring it takes a key or a secret that Zabbix does not give back";
      remarks.notes.push(`Left to the server, since ${reason}: ${remarks.locked.join(", ")}.`);
    }
    for (const note of remarks.notes) console.error(`note: ${note}`);
    console.log(`Wrote ${resources.length} resources to ${inert(out)}; ${raw} of ${entities} entities need raw.`);
    console.log(nextSteps(credentials.size));
    refuseIfAny(remarks.failures);
  },
};
