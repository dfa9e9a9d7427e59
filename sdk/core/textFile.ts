import { readFileSync, statSync } from "node:fs";
import { Refusal } from "./refusal";
import { inert, quote } from "./text";

/** Each is far above real use: the largest template that Zabbix ships has 1.1 MB, 25,000 values and 12 levels. */
export const limits = { mebibytes: 64, depth: 100, values: 3_000_000 };

export const limitInBytes = limits.mebibytes * 2 ** 20;

export const tooDeep = `it is nested deeper than the limit of ${limits.depth} levels`;

export const tooLarge =
  "with every alias written out it is larger than the limit of " +
  `${limits.values / 1e6} million values or ${limits.mebibytes} MiB`;

/** Neither is named, as an unquoted password may be what looks like one. */
export const unknownAliasOrTag = "an unknown alias or tag. Quote a value that starts with * or !";

export const severalDocuments = "it holds several YAML documents. Give each a file of its own";

/** A refusal that names a file, the line when it is known, and the cause. */
export function unreadable(file: string, cause: string, line?: number): Refusal {
  return new Refusal(inert(`${file}${line === undefined ? "" : `, line ${line}`}: ${cause.replace(/\.$/, "")}.`));
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

const systemCauses: Record<string, string> = {
  ENOENT: "there is no such file or folder. A relative path starts at the folder of the program",
  EACCES: "there is no permission to read it",
};

/** Runs a file system call, and turns its failure into a refusal. */
export function accessing<Result>(path: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? unreadable(path, systemCauses[code] ?? `it cannot be read (${code})`) : error;
  }
}

/** The text of a file, in the encoding that it marks or declares, else in UTF-8. Nothing is guessed. */
export function readText(file: string): string {
  const found = accessing(file, () => statSync(file));
  if (!found.isFile()) throw unreadable(file, "it is not a file");
  if (found.size > limitInBytes) {
    throw unreadable(file, `it is larger than the limit of ${limits.mebibytes} MiB. Split it into several files`);
  }
  const bytes = accessing(file, () => readFileSync(file));
  const encoding = encodingOf(bytes);
  try {
    return decode(bytes, encoding, true).replace(/^\ufeff+/, "");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_ENCODING_NOT_SUPPORTED") {
      throw unreadable(file, `its encoding ${quote(encoding)} is not supported. Save it as UTF-8`, 1);
    }
    const text = decode(bytes, encoding, false);
    const cause = `the text is not valid ${encoding.toUpperCase()}. Save the file as UTF-8`;
    throw unreadable(file, cause, lineAt(text, text.indexOf("\ufffd")));
  }
}

/** UTF-16 and UTF-32 show, with or without a byte-order mark, in where the first character has its zero bytes. */
const wideEncodings: [RegExp, string][] = [
  [/^(fffe|..00)0000/, "utf-32le"],
  [/^0000(feff|00)/, "utf-32be"],
  [/^(fffe|..00)/, "utf-16le"],
  [/^(feff|00)/, "utf-16be"],
];

function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  const wide = wideEncodings.find(([pattern]) => pattern.test(start));
  if (wide) return wide[1];
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
  return declared === undefined || /^utf/i.test(declared) ? "utf-8" : declared;
}

function decode(bytes: Buffer, encoding: string, fatal: boolean): string {
  // TextDecoder takes these names for Windows-1252; Zabbix's XML reader takes them at their word.
  if (/^(iso[-_]?8859-1|latin-?1)$/i.test(encoding)) return bytes.toString("latin1");
  const decoder = new TextDecoder(encoding, { fatal });
  // Unless it streams, Node 22 decodes Windows-1252 as Latin-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
