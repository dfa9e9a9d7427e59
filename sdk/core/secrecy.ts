import { mapScalars, type Shape } from "./shape";
import { escapeRegExp } from "./text";
import { textOf, type Tree } from "./tree";

export const hidden = "[secret]";

/** Finds secrets in a text, also quoted. A short one counts only as a whole word, or `1` would be everywhere. */
export function secretPattern(secrets: string[]): RegExp | undefined {
  const forms = secrets.flatMap((secret) => {
    const trimmed = secret.trim();
    return [
      trimmed,
      trimmed.replace(/\r?\n/g, "\r\n"),
      trimmed.replaceAll('"', '\\"'),
      trimmed.replace(/["\\]/g, "\\$&"),
      JSON.stringify(trimmed).slice(1, -1),
    ];
  });
  const patterns = [...new Set(forms)]
    .filter(Boolean)
    .toSorted((a, b) => b.length - a.length)
    .map((form) => (form.length < 6 ? `(?<![\\p{L}\\d])${escapeRegExp(form)}(?![\\p{L}\\d])` : escapeRegExp(form)));
  return patterns.length > 0 ? new RegExp(patterns.join("|"), "gu") : undefined;
}

/** A credential's field that only names a macro holds no secret. */
export const isMacroOnly = (text: string): boolean => /^(\{[$#][^{}]+\})?$/.test(text);

/** Whether a macro or a header with this name probably holds a credential, though Zabbix treats it as plain text. */
export const soundsSecret = (name: Tree[string]): boolean =>
  /passw|passphrase|secret|token|community|api.?key|pwd|authorization|cookie/i.test(textOf(name));

export function isCredential(text: string, { secrecy }: Shape): boolean {
  return secrecy === "writeOnly" ? text !== "" : secrecy === "secret" && !isMacroOnly(text);
}

export function mask(text: string, secrets: string[]): string {
  const pattern = secretPattern(secrets);
  return pattern ? text.replace(pattern, hidden) : text;
}

/** The values of a body's credential fields, or only of those with this `secrecy`. */
export function credentialsIn(body: Tree, shape: Shape, secrecy?: Shape["secrecy"]): string[] {
  const found: string[] = [];
  mapScalars(body, shape, (scalar, place) => {
    if (isCredential(String(scalar), place) && (!secrecy || place.secrecy === secrecy)) found.push(String(scalar));
    return undefined;
  });
  return found;
}
