// The words of Zabbix's expression language, each as the source of a regular expression.
const raw = String.raw;

/** In keys and macros, a backslash escapes a quote and nothing else. */
const looseString = raw`"(?:[^"]|(?<=\\)")*(?<!\\)"`;
const listOf = (entry: string): string => `${entry}(?:,${entry})*`;

const plainKeyParameter = raw`${looseString} *|[^ ",\[\]][^,\]]*`;
const keyParameter = raw` *(?:${plainKeyParameter}|\[${listOf(` *(?:${plainKeyParameter})?`)}\] *)?`;

const userMacro = raw`\{\$[A-Z0-9_.]+(?:: *(?:${looseString} *|[^ "}][^}]*)?)?\}`;
const withFunction = (macro: string): string =>
  raw`(?:${macro}|\{(?:${macro})\.[a-z]+\(${listOf(` *(?:${looseString} *|[^ ",)][^,)]*)?`)}\)\})`;
const argumentMacro = withFunction(raw`${userMacro}|\{#[A-Z0-9_.]+\}`);
const triggerValue = withFunction(raw`\{TRIGGER\.VALUE\}`);

const digits = raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[Ee][+-]?\d+)?`;
const shift = raw`now(?:/(?:[mhdwMy]|${argumentMacro})|[+-](?:\d+[smhdwMy]?|${argumentMacro}))*|${argumentMacro}`;

const sources = {
  number: `${digits}[KMGTsmhdw]?`,
  string: raw`"(?:[^"\\]|\\["\\])*"`,
  looseString,
  userMacro,
  argumentMacro,
  triggerValue,
  macro: `${argumentMacro}|${triggerValue}`,
  host: raw`\{HOST\.HOST[1-9]?\}|\*|[\w.-](?:[\w. -]*[\w.-])?`,
  key: raw`\*|[\w.-]+(?:\[${listOf(keyParameter)}\])?`,
  /** The first argument after the query, when it is not in quotes. */
  period: raw`(?:#\d+|(?:0|[1-9]\d*)[smhdwMy]?|${argumentMacro})(?::(?:${shift}))?`,
  /** Any later one. */
  argument: `-?${digits}[KMGTsmhdwy]?|${argumentMacro}`,
};

export type Token = keyof typeof sources;

const sticky = Object.fromEntries(
  Object.entries(sources).map(([token, source]) => [token, new RegExp(source, "y")]),
) as Record<Token, RegExp>;

/** The token, or the match of a sticky pattern, that starts at `position`. */
export function tokenAt(token: Token | RegExp, text: string, position: number): string | undefined {
  const pattern = typeof token === "string" ? sticky[token] : token;
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0];
}

export const isToken = (token: Token, text: string): boolean => tokenAt(token, text, 0) === text;

export const tokensIn = (token: Token, text: string): string[] => text.match(new RegExp(sources[token], "g")) ?? [];

export const inQuotes = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

export const withoutQuotes = (text: string): string => text.slice(1, -1).replace(/\\(["\\])/g, "$1");
