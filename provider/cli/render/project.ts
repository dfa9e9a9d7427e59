import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parse } from "yaml";
import { readDocument } from "../../../sdk/core/document";
import { readText } from "../../../sdk/core/textFile";
import { Refusal } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { isTree, textOf, type Tree, type Value } from "../../../sdk/core/tree";

/** What the program gets for an encrypted value. It passes for text, for a number and for a pre-shared key. */
export const secretStandIn = "70428159365170428159365170428159";

/** A Pulumi project with one of its stacks, as far as its files tell. */
export interface Project {
  name: string;
  folder: string;
  main: string;
  /** `runtime.options` */
  options: Tree;
  stack: string;
  config: Record<string, string>;
  secretKeys: string[];
}

const treeOf = (value: Value | undefined): Tree => (isTree(value) ? value : {});

function projectFile(folder: string): string {
  const file = ["Pulumi.yaml", "Pulumi.yml"].map((name) => join(folder, name)).find(existsSync);
  if (file) return file;
  if (dirname(folder) === folder) throw new Refusal("There is no Pulumi.yaml here or above. Run this in a project.");
  return projectFile(dirname(folder));
}

function chooseStack(folder: string, wanted: string | undefined): { stack: string; file?: string } {
  const files = new Map<string, string>();
  for (const name of existsSync(folder) ? readdirSync(folder).sort() : []) {
    const stack = /^Pulumi\.(.+)\.ya?ml$/.exec(name)?.[1];
    if (stack) files.set(stack, join(folder, name));
  }
  const stacks = [...files.keys()];
  if (!wanted && stacks.length > 1) throw new Refusal(`Choose a stack with --stack: ${stacks.map(quote).join(", ")}.`);
  const stack = wanted?.split("/").at(-1) || (stacks[0] ?? "dev");
  if (stacks.length > 0 && !files.has(stack)) {
    throw new Refusal(`The stack ${quote(stack)} has no file Pulumi.<stack>.yaml.${suggestion(stack, stacks)}`);
  }
  return { stack, file: files.get(stack) };
}

/** The `config` of a file. As in Pulumi, a scalar keeps its spelling, and the scalars of a structure have types. */
function configIn(file: string, pick: (value: Value | undefined) => Value | undefined): [string, string][] {
  const spelt = treeOf(treeOf(readDocument(file).content).config);
  // Having been read once, the file is known to be within the limits.
  const withTypes = parse(readText(file), { merge: true, maxAliasCount: -1, logLevel: "error" }) as Value;
  const typed = treeOf(treeOf(withTypes).config);
  const withStandIns = (_: string, value: unknown): unknown =>
    isTree(value) && Object.keys(value).join() === "secure" ? secretStandIn : value;
  return Object.keys(spelt).flatMap((key) => {
    const value = pick(spelt[key]);
    if (value === undefined) return [];
    const plain = withStandIns(key, value);
    return [[key, typeof plain === "string" ? plain : JSON.stringify(pick(typed[key]), withStandIns)]];
  });
}

/** The project that `start` lies in. Each of `settings` is a `key=value` that wins over its files. */
export function readProject(start: string, wantedStack: string | undefined, settings: string[]): Project {
  const file = projectFile(resolve(start));
  const folder = dirname(file);
  const { name, main, runtime, stackConfigDir } = treeOf(readDocument(file).content);
  if (textOf(isTree(runtime) ? runtime.name : runtime) !== "nodejs") {
    throw new Refusal(`${file}: only a program whose runtime is nodejs can be rendered.`);
  }
  const { stack, file: stackFile } = chooseStack(resolve(folder, textOf(stackConfigDir)), wantedStack);
  const given = settings.map((setting): [string, string] => {
    const at = setting.indexOf("=");
    if (at < 1) throw new Refusal("--config takes key=value.");
    return [setting.slice(0, at), setting.slice(at + 1)];
  });
  const values = [
    ...configIn(file, (value) => (isTree(value) ? (value.value ?? value.default) : value)),
    ...(stackFile ? configIn(stackFile, (value) => value) : []),
    ...given,
  ];
  const config = Object.fromEntries(values.map(([key, value]) => [key.includes(":") ? key : `${name}:${key}`, value]));
  return {
    name: textOf(name),
    folder,
    main: textOf(main) || ".",
    options: treeOf(treeOf(runtime).options),
    stack,
    config,
    secretKeys: Object.keys(config).filter((key) => config[key]!.includes(secretStandIn)),
  };
}
