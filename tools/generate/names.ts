import type { Field, Named, Resource, Type } from "./describe.ts";

export function namedIn(type: Type): Named[] {
  if (type.is === "enum" || type.is === "object") return [type];
  return "of" in type ? [type.of].flat().flatMap(namedIn) : [];
}

/** A field that has some type, in a resource or in another type. */
export interface Use {
  owner: Resource | Named;
  field: Field;
}

/** All named types, nearest to a resource first, each with its uses. */
export function usesOfTypes(resources: Resource[]): Map<Named, Use[]> {
  const uses = new Map<Named, Use[]>();
  const visit = (owner: Use["owner"], fields: Field[]): void => {
    for (const field of fields) {
      for (const type of namedIn(field.type)) uses.set(type, [...(uses.get(type) ?? []), { owner, field }]);
    }
  };
  // Templates and hosts come first, so that a new kind does not rename their types.
  const first = ["Template", "Host"].flatMap((name) => resources.filter(({ kind }) => kind === name));
  for (const resource of new Set([...first, ...resources])) visit(resource, resource.inputs);
  for (const type of uses.keys()) if (type.is === "object") visit(type, type.fields);
  return uses;
}

const capitalized = (word: string): string => word.replace(/^./, (letter) => letter.toUpperCase());

function wordFor({ name, type }: Field): string {
  const isPlural = [type, ...(type.is === "union" ? type.of : [])].some(({ is }) => is === "list" || is === "map");
  return capitalized(isPlural ? name.replace(/ies$/, "y").replace(/(?<![su])s$/, "") : name);
}

/** Names each type after its first field, with the owner's name in front where that is taken or says too little. */
export function nameTypes(resources: Resource[]): Named[] {
  const uses = usesOfTypes(resources);
  // In a generated SDK, the classes of resources, of their arguments and of types share one module.
  const taken = new Set(["Provider", ...resources.map(({ kind }) => kind)].map((name) => name.toLowerCase()));
  for (const [type, list] of uses) {
    const { owner, field } = list[0]!;
    const [ownerName, word] = ["kind" in owner ? owner.kind : owner.name, wordFor(field)];
    const long = word.startsWith(ownerName) ? word : ownerName + word;
    const isShared = new Set(list.map((use) => use.owner)).size > 1;
    const isEntry = word !== capitalized(field.name);
    const isSwitch = type.is === "enum" && type.words.join() === "YES,NO";
    const stands = type.is === "object" ? isShared || isEntry : isShared && word !== "Type";
    const numbered = Array.from({ length: uses.size }, (_, index) => `${long}${index + 2}`);
    const variant = capitalized(
      (field.variants?.words[0] ?? "").toLowerCase().replace(/_(.)/g, (_, next) => next.toUpperCase()),
    );
    const firstField = type.is === "object" ? `${long}By${capitalized(type.fields[0]!.name)}` : long;
    const candidates = [
      isSwitch && "YesNo",
      stands && word,
      long,
      ownerName + variant + word,
      isEntry && `${ownerName}${capitalized(field.name)}Entry`,
      firstField,
      ...numbered,
    ];
    type.name = candidates.find((name) => name && !taken.has(name.toLowerCase())) as string;
    taken.add(type.name.toLowerCase());
  }
  return [...uses.keys()].toSorted((a, b) => (a.name < b.name ? -1 : 1));
}
