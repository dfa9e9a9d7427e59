import { isDeepStrictEqual } from "node:util";
import { labelOf, specOf } from "../../declare/declaration";
import { reflect } from "../../declare/reflect";
import { problemsOf, Refusal, refuseIfAny } from "../../core/refusal";
import { mask } from "../../core/secrecy";
import { quote } from "../../core/text";
import { textOf, type Tree } from "../../core/tree";
import { declaredInExports, type Declared } from "../exports";
import { layoutProblems, sectionLayouts } from "./layout";
import { drafts, type Draft, type DecreeContext } from "./sections";
import { Sources, type Entry, type Environment } from "./sources";
import { argumentOf } from "./values";

/** A resource that a decree declares, as a program would. */
export interface Decreed extends Declared {
  /** The object's name, with `${NAME}` where a variable's value is a part of it. */
  name: string;
  args: Tree;
}

export interface Decree {
  objects: Decreed[];
  /** What the exports under `apply` declare. */
  exports: Declared[];
  /** Each text in `args` that holds a variable's value, and how its file writes it. */
  written: Map<string, string>;
}

function decreed([declaration, fields, adopt]: Draft, file: string, { written }: Sources): Decreed {
  const args = argumentOf(reflect(declaration.args), fields) as Tree;
  const namedBy = declaration.namedBy ?? "name";
  if (!declaration.singleton && !textOf(args[namedBy])) throw new Refusal(`${namedBy} is required.`);
  const spec = specOf(declaration, args, { name: declaration.noun });
  const parts = [args[namedBy], args.user].map(textOf).filter((part) => !declaration.singleton && written.has(part));
  const name = parts.reduce((text, part) => text.replace(part, () => written.get(part)!), spec.name);
  const all = JSON.stringify(args);
  const secrets = [...written.keys()].filter((text) => all.includes(JSON.stringify(text)));
  return { declaration, spec, name, args, secrets, adopt, file };
}

/** Runs a step; what it refuses is noted instead of thrown, so that all problems are told together. */
function noting<Result>(problems: string[], prefix: string, step: () => Result[]): Result[] {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problems.push(...problemsOf(error).map((problem) => prefix + problem));
    return [];
  }
}

function objectsOf(entry: Entry, sources: Sources, context: DecreeContext, problems: string[]): Decreed[] {
  const { section, file, place, path } = entry;
  const value = section === "user_group" && typeof entry.value === "string" ? { name: entry.value } : entry.value;
  const misspelt = layoutProblems(value, sectionLayouts[section], place, path);
  problems.push(...misspelt.map((problem) => sources.placed(file, problem)));
  if (misspelt.length > 0 || sources.isIncomplete(value)) return [];
  const prefix = `${quote(file)}: ${place}: `;
  return noting(problems, prefix, () => drafts[section](value as Tree, context)).flatMap((draft) =>
    noting(problems, prefix, () => [decreed(draft, file, sources)]),
  );
}

/** As in zbxtemplar, a macro that is set again has the later value. Any other object must be said once. */
function distinct(objects: Decreed[], problems: string[]): Decreed[] {
  const byLabel = Map.groupBy(objects, ({ declaration, name }) => labelOf(declaration, name));
  return [...byLabel].map(([label, same]) => {
    const last = same.at(-1)!;
    const other = same.find(({ args }) => !isDeepStrictEqual(args, last.args));
    if (other && last.declaration.kind !== "GlobalMacro") {
      problems.push(
        `${label} is declared twice: in ${quote(other.file)} and in ${quote(last.file)}. Keep one of them.`,
      );
    }
    return last;
  });
}

/** What a zbxtemplar decree or scroll declares, or a `Refusal` with all that is wrong. `name` is that of its groups. */
export function readDecree(name: string, path: string, environment: Environment): Decree {
  const sources = new Sources(path, environment);
  const problems = sources.problems();
  const exports = noting(problems, "", () => declaredInExports(name, [...sources.exports]));
  const hosts = exports.filter(({ declaration }) => ["Host", "Template"].includes(declaration.kind));
  const technicalNames = new Map(hosts.map(({ spec }) => [spec.body.name ?? spec.name, spec.name]));
  const context: DecreeContext = { path, technical: (visible) => technicalNames.get(textOf(visible)) ?? visible };
  const all = sources.entries.flatMap((entry) => objectsOf(entry, sources, context, problems));
  const objects = distinct(all, problems);
  refuseIfAny([...new Set(problems)].map((problem) => mask(problem, [...sources.secrets])));
  return { objects, exports, written: sources.written };
}
