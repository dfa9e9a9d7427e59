import { convertDown } from "../../../sdk/model/convert";
import { joinable } from "../../../sdk/exportFormat/join";
import { nativeExport, type Group } from "../../../sdk/exportFormat/native";
import { hostsOf } from "../../../sdk/exportFormat/references";
import { problemsOf, Refusal } from "../../../sdk/core/refusal";
import { entries, omit, textOf, type Tree } from "../../../sdk/core/tree";
import type { Version } from "../../../sdk/core/version";
import type { Objects, Rendered } from "./objects";

const formatOf = ({ body }: Rendered): Version => textOf(body.format);

/** The objects, converted for the first of the `candidates` that can hold them all. */
function convertAll(parts: Rendered[], [version, ...later]: Version[]): { version: Version; parts: Rendered[] } {
  const problems: string[] = [];
  const converted = parts.flatMap((part) => {
    try {
      const document = convertDown({ version: formatOf(part), [part.section]: [omit(part.body, "format")] }, version!);
      return { ...part, body: { format: document.version, ...entries(document[part.section])[0] } };
    } catch (error) {
      problems.push(...problemsOf(error));
      return [];
    }
  });
  if (problems.length === 0) return { version: version!, parts: converted };
  if (later.length === 0) throw new Refusal(problems);
  return convertAll(parts, later);
}

const stemOf = ({ section, name }: Rendered): string =>
  `${section}/${[...name.replace(/[^\p{L}\d_.-]|^\./gu, "_")].slice(0, 60).join("")}`;

/** Unique also on a file system that ignores case. */
function unused(stem: string, taken: Set<string>): string {
  let unique = stem;
  for (let count = 2; taken.has(unique.toLowerCase()); count++) unique = `${stem}-${count}`;
  taken.add(unique.toLowerCase());
  return unique;
}

/** Each object alone, except those that share a trigger: an import passes over one on a host that it does not hold. */
function inseparable(parts: Rendered[]): Rendered[][] {
  const batches = new Map<string, Rendered[]>();
  for (const part of parts) {
    const hosts = entries(part.body.triggers).flatMap(hostsOf);
    const others = new Set(hosts.flatMap((host) => batches.get(`${part.section}/${host}`) ?? []));
    const batch = [...[...others].filter((other) => formatOf(other) === formatOf(part)), part];
    for (const { section, name } of batch) batches.set(`${section}/${name}`, batch);
  }
  return [...new Set(batches.values())].toSorted((a, b) => parts.indexOf(a.at(-1)!) - parts.indexOf(b.at(-1)!));
}

/** The content of each file under its name less the extension, in the order of import. */
export function documentsFor(objects: Objects, candidates: Version[], split: boolean): Map<string, Tree> {
  const { groups } = objects;
  const { version, parts } = convertAll(objects.parts, candidates);
  if (parts.length + groups.length === 0) throw new Refusal("The program declares nothing that an export file holds.");
  const asDeclared = (group: Group): Group =>
    groups.find(({ kind, name }) => kind === group.kind && name === group.name) ?? group;
  const document = (format: Version, batch: Rendered[], more: Group[] = []): Tree =>
    nativeExport(format, batch, [...more, ...batch.flatMap((part) => part.groups)].map(asDeclared));

  const documents = new Map<string, Tree>();
  const taken = new Set<string>();
  if (split) {
    if (groups.length > 0) documents.set("groups", document(version, [], groups));
    for (const batch of inseparable(parts)) {
      documents.set(unused(stemOf(batch.at(-1)!), taken), document(formatOf(batch[0]!), batch));
    }
    return documents;
  }
  // Only Zabbix converts a format up, so what came from older files stays in files of its own.
  const batches = joinable(parts).toSorted((a, b) =>
    formatOf(a[0]!).localeCompare(formatOf(b[0]!), "en", { numeric: true }),
  );
  const newest = batches.pop() ?? [];
  for (const batch of batches) {
    const format = formatOf(batch[0]!);
    documents.set(unused(`zabbix-${format}`, taken), document(format, batch));
  }
  return documents.set("zabbix", document(newest[0] ? formatOf(newest[0]) : version, newest, groups));
}
