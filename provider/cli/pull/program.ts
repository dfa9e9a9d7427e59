import { pulumiNameOf } from "../../../sdk/files";
import { reflect } from "../../../sdk/declare/reflect";
import { inert } from "../../../sdk/core/text";
import { isBlank, textOf, type Tree } from "../../../sdk/core/tree";
import { isOwner, type Pulled } from "./arguments";
import { ActionCoder } from "./code/action";
import { Module, Slot } from "./code/module";
import { Identifiers, Paths, pluralSlug } from "./code/names";
import { OwnerCoder } from "./code/owner";
import { call, object, text, atom, type Code } from "./code/syntax";
import { ValueCoder, type Scope } from "./code/values";
import type { Files } from "./project";

/** Kinds whose objects are long enough for a file each. */
const longKinds = ["Template", "MediaType", "Dashboard", "Map"];
const sharedFiles: [kinds: RegExp, file: string][] = [
  [/^(Host|Template)Group$/, "groups"],
  [/Action$/, "actions"],
  [/^Proxy/, "proxies"],
  [/^HostEncryption$/, "encryption"],
];
const hostContents = ["items", "discoveryRules", "httptests", "triggers", "graphs"];

const imageTypes = { png: /^.PNG/s, jpg: /^\xff\xd8/, gif: /^GIF/, webp: /^RIFF/ };

/** Decides which file declares what. */
class Layout {
  readonly exported = new Identifiers();
  readonly modules = new Map<string, Module>();
  readonly paths = new Paths();

  moduleOf({ declaration: { kind, noun, singleton }, name, args }: Pulled): Module {
    const folder = pluralSlug(noun);
    if (longKinds.includes(kind) || (kind === "Host" && hostContents.some((list) => !isBlank(args[list])))) {
      return this.module(`${kind}/${name}`, () => this.paths.path(folder, name, noun));
    }
    if (kind === "Host") {
      const group = textOf((args.groups as string[])[0]);
      return this.module(`HostGroup/${group}`, () => this.paths.path(folder, group, "hosts"));
    }
    const file = singleton ? "settings" : (sharedFiles.find(([kinds]) => kinds.test(kind))?.[1] ?? folder);
    return this.module(file, () => file);
  }

  module(id: string, path: () => string): Module {
    if (!this.modules.has(id)) this.modules.set(id, new Module(`${path()}.ts`, this.exported));
    return this.modules.get(id)!;
  }
}

function resourceCode({ declaration, name, args, options }: Pulled, scope: Scope): Code {
  const { kind, namedBy = "name", singleton } = declaration;
  const pulumiName = singleton ? kind : inert(pulumiNameOf({ spec: { name } }));
  const implied = namedBy !== "host" && args[namedBy] === pulumiName ? [namedBy] : [];
  const schema = reflect(declaration.args);
  const Coder = kind.endsWith("Action") ? ActionCoder : ValueCoder;
  const coder = isOwner(declaration) ? new OwnerCoder(scope, { kind, name }) : new Coder(scope);
  const fields = coder.contents(schema, args, ...implied);
  const flags = options ? [object(Object.keys(options).map((option) => [option, atom("true")]))] : [];
  const isBare = fields.kind === "object" && fields.fields.length === 0 && !options;
  return call(`new zabbix.${kind}`, text(pulumiName), ...(isBare ? [] : [fields]), ...flags);
}

/** An image's content goes into a file of its own. */
function withImageFile({ name, args: { content, ...args } }: Pulled, layout: Layout, files: Files): Tree {
  const bytes = Buffer.from(textOf(content), "base64");
  const [extension] = Object.entries(imageTypes).find(([, start]) => start.test(bytes.toString("latin1", 0, 4)))!;
  const path = `${layout.paths.path("images", name, "image")}.${extension}`;
  files.set(path, bytes);
  return { ...args, path };
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** The source files of a program that declares these resources, and applies the export files at `exportPaths`. */
export function programOf(resources: Pulled[], exportPaths: string[]): Files {
  const layout = new Layout();
  const files: Files = new Map();
  const slots = new Map<string, Slot>();
  // Templates get the plainest names, and the first say in which file may import which.
  const order = ({ declaration }: Pulled): string => (declaration.kind === "Template" ? "" : declaration.kind);
  for (const given of resources.toSorted((a, b) => byName(order(a), order(b)) || byName(a.name, b.name))) {
    const { kind, noun } = given.declaration;
    const resource = kind === "Image" ? { ...given, args: withImageFile(given, layout, files) } : given;
    const module = layout.moduleOf(resource);
    const constant = layout.exported.name(noun, given.name);
    const scope: Scope = { module, resource: (of, name) => slots.get(`${of}/${name}`)?.reference(module) };
    const slot = new Slot(
      module,
      () => constant,
      () => resourceCode(resource, scope),
      true,
    );
    if (kind === "Template") slot.export();
    slots.set(`${kind}/${given.name}`, slot);
  }
  for (const path of exportPaths) {
    const code = call(
      "new zabbix.ExportFile",
      text(layout.paths.path("file", path.replace(/^.*\//, ""), "export")),
      object([["path", text(path)]]),
    );
    slots.set(
      path,
      new Slot(
        layout.module("files", () => "files"),
        () => "",
        () => code,
        true,
      ),
    );
  }
  for (const slot of slots.values()) slot.build();

  const index = new Module("index.ts");
  const modules = [...layout.modules.values()].toSorted((a, b) => byName(a.path, b.path));
  for (const module of modules) files.set(module.path, module.source());
  return files.set(index.path, modules.map((module) => `import ${index.specifier(module)};\n`).join(""));
}
