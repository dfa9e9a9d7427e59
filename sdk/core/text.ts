/** Users' text for a message: quoted, on one line, and with nothing that a terminal or Pulumi would act on. */
export function quote(text: string): string {
  return inert(JSON.stringify(text));
}

/** Escapes control and direction characters, and Pulumi's colour markup. */
export function inert(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]|<(?=\{%)/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, next: string) => next.toUpperCase());

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j]! + 1, next[j - 1]! + 1, row[j - 1]! + Number(a[i - 1] !== b[j - 1]));
    }
    row = next;
  }
  return row[b.length]!;
}

/** ` Did you mean "…"?` for the nearest candidate, or nothing when none is near. */
export function suggestion(wanted: string, candidates: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.max(3, wanted.length / 2);
  for (const candidate of candidates) {
    const distance = editDistance(wanted.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? "" : ` Did you mean ${quote(nearest)}?`;
}

/** The label of the condition at this place in a list: A to Z, then AA, AB and so on. */
export function labelAt(index: number): string {
  const letter = String.fromCharCode("A".charCodeAt(0) + (index % 26));
  return index < 26 ? letter : labelAt(Math.floor(index / 26) - 1) + letter;
}
