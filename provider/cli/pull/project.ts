import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Scalar, stringify } from "yaml";
import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";

/** Contents by path, from the project's folder. */
export type Files = Map<string, string | Buffer>;

export const secretsFile = "secrets.json";

interface Manifest {
  name: string;
  version: string;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

const packageRoot = join(__dirname, "../../../..");
const manifestIn = (folder: string): Manifest | undefined =>
  existsSync(join(folder, "package.json"))
    ? (JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest)
    : undefined;
const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** The project gets this package from where the running copy came: a registry, a tarball or a checkout. */
function ownSource(own: Manifest): string {
  const installer = join(packageRoot, "../..");
  const manifest = basename(dirname(packageRoot)) === "node_modules" ? manifestIn(installer) : undefined;
  const source = manifest?.dependencies?.[own.name] ?? manifest?.devDependencies?.[own.name];
  if (!source) return `file:${packageRoot}`;
  return source.startsWith("file:") ? `file:${resolve(installer, source.slice("file:".length))}` : source;
}

function projectFile(name: string, uuidNamespace: string | undefined): string {
  // Pulumi takes more unquoted words for numbers and switches than the standard does.
  const quoted = (text: string): Scalar => Object.assign(new Scalar(text), { type: Scalar.QUOTE_DOUBLE });
  const typescript = new Scalar("typescript");
  typescript.commentBefore = " Node 22.18 and later strip the types themselves.";
  const project = {
    name: quoted(name),
    main: "index.ts",
    runtime: { name: "nodejs", options: new Map([[typescript, false]]) },
    config: uuidNamespace ? { "zabbix:uuidNamespace": { value: quoted(uuidNamespace) } } : undefined,
  };
  return stringify(project, { lineWidth: 0 });
}

/** What makes a program's folder a Pulumi project. */
export function scaffold(folder: string, secrets: Map<string, string>, uuidNamespace?: string): Files {
  const plain = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join("-")
    .slice(0, 100);
  // Under these names, the project's configuration would be a provider's.
  const name = plain && plain !== "zabbix" && plain !== "pulumi" ? plain : "monitoring";
  const own = manifestIn(packageRoot)!;
  const versions = (...names: string[]): object =>
    Object.fromEntries(names.map((it) => [it, own.devDependencies![it]]));
  const compilerOptions = {
    target: "es2023",
    module: "nodenext",
    types: ["node"],
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    erasableSyntaxOnly: true,
    skipLibCheck: true,
  };
  const files: Files = new Map([
    ["Pulumi.yaml", projectFile(name, uuidNamespace)],
    [
      "package.json",
      json({
        name,
        private: true,
        type: "module",
        scripts: { check: "tsc" },
        dependencies: { ...versions("@pulumi/pulumi"), [own.name]: ownSource(own) },
        devDependencies: versions("@types/node", "typescript"),
      }),
    ],
    ["tsconfig.json", json({ compilerOptions })],
    [".gitignore", `node_modules/\n${secretsFile}\n`],
  ]);
  const configuration = [...secrets].map(([key, value]) => [`${name}:${key}`, { value, secret: true }]);
  return secrets.size > 0 ? files.set(secretsFile, json(Object.fromEntries(configuration))) : files;
}

export function refuseToOverwrite(folder: string, paths: Iterable<string>): void {
  const taken = [...paths].filter((path) => lstatSync(join(folder, path), { throwIfNoEntry: false }));
  if (taken.length === 0) return;
  const listed = taken.slice(0, 3).map(quote).join(", ") + (taken.length > 3 ? ` and ${taken.length - 3} more` : "");
  throw new Refusal(`${quote(folder)} already has ${listed}. Choose another folder, or overwrite with --force.`);
}

/** Writes all the files or, if one exists and `force` is off, none. */
export function writeFiles(folder: string, files: Files, force: boolean): void {
  if (!force) refuseToOverwrite(folder, files.keys());
  for (const [name, content] of files) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    // A new file follows no link, and has the mode asked for.
    if (force) rmSync(path, { force: true });
    writeFileSync(path, content, { flag: "wx", mode: name === secretsFile ? 0o600 : 0o666 });
  }
}
