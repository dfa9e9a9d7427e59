// The components that read files, for the TypeScript classes, the plugin and schema.json alike.
import { z } from "zod";
import { explain } from "../declare/explain";
import { Refusal } from "../core/refusal";
import { quote } from "../core/text";
import type { Tree } from "../core/tree";
import { readDecree } from "./decree";
import { declaredInExports, type Declared } from "./exports";

export interface FileDeclaration<Args extends z.ZodType = z.ZodType> {
  kind: string;
  noun: string;
  args: Args;
  objects(name: string, args: z.output<Args>): Declared[];
}

const declareFile = <Args extends z.ZodType>(own: FileDeclaration<Args>): FileDeclaration<Args> => own;

const plainPath = z.string("must be a plain string, as the files decide which resources exist");

export const exportFile = declareFile({
  kind: "ExportFile",
  noun: "export file",
  args: z.strictObject({
    /** A Zabbix YAML, XML or JSON export, or a folder of them; relative to the program's folder. */
    path: plainPath,
    /** Sets `forceDelete` on each template of the files. Default: false. */
    forceDelete: z.boolean().optional(),
    /** Deletes the items of a template that is no longer linked, with their history. Default: they are kept. */
    clearUnlinked: z.boolean().optional(),
  }),
  objects(name, { path, forceDelete, clearUnlinked }) {
    const objects = declaredInExports(name, [path]);
    for (const { declaration, spec } of objects) {
      if (declaration.kind === "Template") spec.options = { forceDelete, clearUnlinked };
      if (declaration.kind === "Host") spec.options = { clearUnlinked };
    }
    return objects;
  },
});

export const decreeFile = declareFile({
  kind: "DecreeFile",
  noun: "decree file",
  args: z.strictObject({
    /** A zbxtemplar decree or scroll; relative to the program's folder. */
    path: plainPath,
  }),
  objects(name, { path }) {
    const { exports, objects } = readDecree(name, path, process.env);
    return [...exports, ...objects];
  },
});

export const fileDeclarations: FileDeclaration[] = [exportFile, decreeFile];

/** Validates a component's arguments, less `adopt`, and reads its files. */
export function declaredBy({ noun, args, objects }: FileDeclaration, name: string, given: object): Declared[] {
  const parsed = args.safeParse(given);
  if (parsed.success) return objects(name, parsed.data);
  throw new Refusal(explain(parsed.error.issues, args, given as Tree).map((it) => `${noun} ${quote(name)}: ${it}`));
}

/** An object's resource is named after it alone, so that it may change file. Pulumi's URNs keep `::` for themselves. */
export const pulumiNameOf = ({ spec, name = spec.name }: { spec: { name: string }; name?: string }): string =>
  name.replaceAll(/:(?=:)|^:|:$/g, "%3A");
