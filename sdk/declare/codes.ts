import { textOf, type Value } from "../core/tree";

/** The API's code for each word. */
export type Codes<Word extends string = string> = Record<Word, number | string>;

/** The word that has this code, which may be a number or its text. */
export function wordOf<Word extends string>(codes: Codes<Word>, code: Value | undefined): Word | undefined {
  return (Object.keys(codes) as Word[]).find((word) => String(codes[word]) === textOf(code));
}
