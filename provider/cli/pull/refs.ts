import { wordOf } from "../../../sdk/declare/codes";
import { valueTypeCodes } from "../../../sdk/catalog/codes";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import { kindOf } from "../../kinds";
import { valuesOf } from "../../kinds/monitoring/owner/entities";
import type { Run } from "../../lifecycle/run";
import { Module, Slot } from "./code/module";
import { Identifiers, Paths, withoutPrefix } from "./code/names";
import { call, object, text, type Code } from "./code/syntax";
import { inChunks } from "./progress";
import type { Files } from "./project";
import type { Selection } from "./selection";
import { chosenRows } from "./server";

interface Member {
  /** What its property is named after. */
  hints: string[];
  code: Code;
  about?: string;
}

const itemMember = ({ name, key_: key, value_type: type }: Tree): Member => ({
  hints: [withoutPrefix(textOf(name)), textOf(key)],
  code: call("item.ref", text(textOf(key)), text(wordOf(valueTypeCodes, type) ?? textOf(type))),
  about: textOf(name),
});
const nameMember = (name: string): Member => ({ hints: [withoutPrefix(name)], code: text(name) });
const macroMember = (name: string): Member => ({
  hints: [name.slice(2, -1)],
  code: call("macro", text(name.slice(2, -1))),
});

function table(noun: string, members: Member[]): Code {
  const names = new Identifiers(undefined, []);
  const sorted = members.toSorted((a, b) => (a.hints.join() < b.hints.join() ? -1 : 1));
  return object(sorted.map(({ hints, code, about }) => [names.name(noun, ...hints), code, about]));
}

/** Of each template, the items, triggers and graphs, inherited ones too. No macro's value is read. */
async function contentsOf({ api }: Run, templateids: string[]): Promise<Tree[]> {
  const item = ["hostid", "name", "key_", "value_type"];
  const [templates, items, prototypes, graphPrototypes] = await Promise.all([
    api.get("template", {
      templateids,
      output: ["templateid", "host"],
      selectTriggers: ["description"],
      selectGraphs: ["name"],
    }),
    api.get("item", { templateids, output: item, webitems: true }),
    api.get("itemprototype", { templateids, output: item }),
    api.get("graphprototype", { templateids, output: ["name"], selectTemplates: ["templateid"] }),
  ]);
  return templates.map((template) => ({
    ...template,
    items: items.filter(({ hostid }) => hostid === template.templateid),
    prototypes: prototypes.filter(({ hostid }) => hostid === template.templateid),
    graphPrototypes: graphPrototypes.filter((it) =>
      valuesOf(it.templates, "templateid").includes(textOf(template.templateid)),
    ),
  }));
}

/** The names of the macros that each template has, or inherits. */
async function macrosByTemplate({ api }: Run): Promise<(id: string) => string[]> {
  const rows = await api.get("template", {
    output: ["templateid"],
    selectMacros: ["macro"],
    selectParentTemplates: ["templateid"],
  });
  const byId = new Map(rows.map((row) => [textOf(row.templateid), row]));
  const macrosOf = (id: string): string[] => [
    ...valuesOf(byId.get(id)?.macros, "macro"),
    ...valuesOf(byId.get(id)?.parentTemplates, "templateid").flatMap(macrosOf),
  ];
  return macrosOf;
}

/** A file of typed handles for each chosen template. */
export async function refsOf(run: Run, selection: Selection): Promise<Files> {
  const ids = (await chosenRows(run, kindOf("Template"), selection)).map(({ id }) => id);
  const templates = await inChunks("Template", ids, 50, (chunk) => contentsOf(run, chunk));
  const macrosOf = await macrosByTemplate(run);
  const paths = new Paths();
  const files = templates
    .toSorted((a, b) => (textOf(a.host) < textOf(b.host) ? -1 : 1))
    .map((template): [string, string] => {
      const distinct = (names: string[]): string[] => [...new Set(names)];
      const lists: [field: string, noun: string, members: Member[]][] = [
        ["items", "item", entries(template.items).map(itemMember)],
        ["itemPrototypes", "item", entries(template.prototypes).map(itemMember)],
        ["triggers", "trigger", distinct(valuesOf(template.triggers, "description")).map(nameMember)],
        ["graphs", "graph", valuesOf(template.graphs).map(nameMember)],
        ["graphPrototypes", "graph", valuesOf(template.graphPrototypes).map(nameMember)],
        ["macros", "macro", distinct(macrosOf(textOf(template.templateid))).map(macroMember)],
      ];
      const name = textOf(template.host);
      const contents = lists.filter(([, , members]) => members.length > 0);
      const code = call(
        "templateRef",
        text(name),
        object(contents.map(([field, noun, members]) => [field, table(noun, members)])),
      );
      const module = new Module(`${paths.path(".", name, "template").slice(2)}.ts`);
      new Slot(
        module,
        () => module.names.name("template", name),
        () => code,
      )
        .export()
        .build();
      return [module.path, module.source()];
    });
  return new Map(files);
}
