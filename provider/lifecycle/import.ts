import { labelOf, specOf, type CompileContext } from "../../sdk/declare/declaration";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { credentialsIn, mask } from "../../sdk/core/secrecy";
import type { Spec } from "../../sdk/core/spec";
import { suggestion } from "../../sdk/core/text";
import { textOf, type Tree } from "../../sdk/core/tree";
import type { Kind, Live } from "../kind/kind";
import { apply } from "./apply";
import { against } from "./assess";
import type { Applied } from "./record";
import type { Run } from "./run";
import { placeOf } from "../diff/wording";

async function theOneNamed(run: Run, kind: Kind, name: string): Promise<Live> {
  const { declaration } = kind;
  const found = await run.reader(kind).named(declaration.singleton ? declaration.noun : name, true);
  if (found.length === 1) return found[0]!;
  const label = labelOf(declaration, name);
  if (found.length > 1) {
    throw new Refusal(`${label}: the server has ${found.length} objects with this name. Rename or delete all but one.`);
  }
  const table = kind.table?.(run.api);
  const names =
    table && !table.many ? (await run.directory.all(declaration.kind)).map((it) => textOf(it[table.name])) : [];
  throw new Refusal(`${label} does not exist on the server. Import by the technical name.${suggestion(name, names)}`);
}

/** Records the object that `context` names as if a program with its present values had adopted it. */
export async function imported(
  run: Run,
  kind: Kind,
  context: CompileContext,
): Promise<{ args: Tree; applied: Applied; warnings: string[] }> {
  const { declaration } = kind;
  const live = await theOneNamed(run, kind, context.name);
  const label = labelOf(declaration, live.name);
  const credentials = credentialsIn(live.body, declaration.shape(live.body));
  const args = declaration.argumentsOf({ name: live.name, body: live.body });
  let spec: Spec;
  try {
    spec = specOf(declaration, args, context);
  } catch (error) {
    const remedy = `${label} cannot be imported as it is. Declare it with \`adopt: true\` instead.`;
    throw new Refusal([...problemsOf(error).map((problem) => mask(problem, credentials)), remedy]);
  }
  const change = { spec, live, memo: {}, keySharers: [] };
  const warnings = against(run, kind, change, live).map(({ path }) =>
    mask(`${label}: the arguments do not reproduce ${placeOf(path)}; the next write will change it.`, credentials),
  );
  if (credentials.length > 0) {
    warnings.push(
      `${label} holds credentials, which the generated code spells out. Move them to secret configuration.`,
    );
  }
  return {
    args,
    warnings,
    applied: await apply(run, kind, { situation: "adopted", change, drift: [], edits: [] }, []),
  };
}
