// The description as Markdown pages.
import { variableOf } from "./built.ts";
import type { Description, Field, Named, Resource, Type } from "./describe.ts";
import { usesOfTypes } from "./names.ts";

const notice = "<!-- Generated from the doc comments in sdk/ by `make generate`. -->";

/** A longer list of words is written out once, not in each field that takes it. */
const mostWordsInline = 8;

const hasSection = (type: Named): boolean => type.is === "object" || type.words.length > mostWordsInline;
const code = (text: string): string => `\`${text}\``;
const pageOf = (kind: string): string => `${kind}.md`;

function table(headings: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

const page = (title: string, ...blocks: string[]): string =>
  `${[notice, `# ${title}`, ...blocks].filter(Boolean).join("\n\n")}\n`;

/** Each type's page: that of its resource when just one reaches it, else the shared one. */
function homesOf(resources: Resource[]): Map<Named, string> {
  const reached = resources.map((resource) => ({ resource, types: usesOfTypes([resource]) }));
  const types = [...usesOfTypes(resources).keys()].filter(hasSection);
  return new Map(
    types.map((type) => {
      const users = reached.filter((it) => it.types.has(type));
      return [type, pageOf(users.length === 1 ? users[0]!.resource.kind : "types")];
    }),
  );
}

export function referenceOf({ resources, settings }: Description): Map<string, string> {
  const homes = homesOf(resources);
  const kinds = new Set(resources.map(({ kind }) => kind));

  function typeText(type: Type, here: string): string {
    switch (type.is) {
      case "enum":
      case "object": {
        const home = homes.get(type);
        if (home) return `[${type.name}](${home === here ? "" : home}#${type.name.toLowerCase()})`;
        return (type as Named & { is: "enum" }).words.map(code).join(", ");
      }
      case "list":
      case "map":
        return `${type.is} of ${type.of.is === "union" ? `(${typeText(type.of, here)})` : typeText(type.of, here)}`;
      case "union":
        return type.of.map((member) => typeText(member, here)).join(" or ");
      case "string":
        return type.refersTo && kinds.has(type.refersTo)
          ? `[${type.refersTo}](${pageOf(type.refersTo)}) or name`
          : "string";
      default:
        return type.is;
    }
  }

  function fieldTable(fields: Field[], here: string): string {
    if (fields.every(({ description }) => !description)) {
      return `Fields of the type ${typeText(fields[0]!.type, here)}: ${fields.map(({ name }) => code(name)).join(", ")}.`;
    }
    const tag = fields.find(({ variants }) => variants)?.variants!.tag;
    const [shared, particular] = [fields.filter((it) => !it.variants), fields.filter((it) => it.variants)];
    const rows = [...shared, ...particular].map(({ name, required, secret, type, description, variants }) => [
      code(name) + (required ? " (required)" : ""),
      ...(tag ? [variants?.words.map(code).join(", ") ?? "any"] : []),
      typeText(type, here) + (secret ? ", secret" : ""),
      description,
    ]);
    return table(["Field", ...(tag ? [`With ${code(tag)}`] : []), "Type", "Meaning"], rows);
  }

  const sections = (here: string, compare: (a: Named, b: Named) => number = () => 0): string[] =>
    [...homes.keys()]
      .filter((type) => homes.get(type) === here)
      .toSorted(compare)
      .flatMap((type) => [
        `## ${type.name}`,
        type.is === "enum" ? type.words.map(code).join(", ") : fieldTable(type.fields, here),
      ]);

  function resourcePage({ kind, description, since, inputs, outputs }: Resource): [string, string] {
    const here = pageOf(kind);
    const own = outputs.filter(({ secret }) => secret).map((field) => ({ ...field, required: false }));
    const needs = since && !description.includes(since) ? ` Needs Zabbix ${since}.` : "";
    const fields = fieldTable(
      inputs.filter(({ name }) => name !== "adopt"),
      here,
    );
    const common = "It also has [what all resources have](README.md#what-all-resources-have).";
    return [
      here,
      page(
        kind,
        description + needs,
        fields,
        common,
        ...(own.length > 0 ? ["## Outputs", fieldTable(own, here)] : []),
        ...sections(here),
      ),
    ];
  }

  const sample = resources.find(({ isComponent }) => !isComponent)!;
  const common = [sample.inputs.at(-1)!, ...sample.outputs.filter(({ secret }) => !secret)];
  const index = page(
    "Reference",
    "The arguments of every resource, the [types that several of them share](types.md) and the [settings](configuration.md). " +
      "In TypeScript any value may be a Pulumi `Output`, and many strings may be a number or a builder's value.",
    table(
      ["Resource", "What it is"],
      resources.map(({ kind, description }) => [
        `[${kind}](${pageOf(kind)})`,
        description.replace(/(?<=\.) [A-Z`].*/, ""),
      ]),
    ),
    "## What all resources have",
    table(
      ["Field", "Is", "Meaning"],
      common.map(({ name, description }, place) => [
        code(name),
        place === 0 ? "an argument" : "an output",
        description,
      ]),
    ),
    "The components that read files have no outputs.",
  );
  const settingsPage = page(
    "Settings",
    "Stack configuration wins over the environment.",
    table(
      ["Key", "Variable", "Type", "Meaning"],
      settings.map(({ name, type, secret, description }) => [
        code(`zabbix:${name}`),
        code(variableOf(name)),
        typeText(type, "") + (secret ? ", secret" : ""),
        description,
      ]),
    ),
  );
  return new Map([
    ["README.md", index],
    ["configuration.md", settingsPage],
    ["types.md", page("Shared types", ...sections("types.md", (a, b) => (a.name < b.name ? -1 : 1)))],
    ...resources.map(resourcePage),
  ]);
}
