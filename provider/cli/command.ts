import { parseArgs, type ParseArgsOptionsConfig } from "node:util";
import { Refusal } from "../../sdk/core/refusal";
import { inert, quote, suggestion } from "../../sdk/core/text";

/** One command of `pulumi-zabbix`. It fails by throwing a `Refusal`. */
export interface Command {
  /** What `--help` prints. */
  usage: string;
  run(args: string[]): Promise<void>;
}

/** `parseArgs`, with a refusal that names the nearest option. */
export function parseOptions<const Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
  allowPositionals = false,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: boolean }>> {
  try {
    return parseArgs({ args, options, allowPositionals });
  } catch (error) {
    const { message } = error as Error;
    const unknown = /^Unknown option '(.*?)'/.exec(message)?.[1];
    if (unknown === undefined) throw new Refusal(inert(message.replaceAll("\n", " ")));
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new Refusal(`There is no option ${quote(unknown)}.${suggestion(unknown, known)} --help lists them.`);
  }
}

/** The value of an option that takes one of a few words. */
export function oneOf<Word extends string>(option: string, value: string, words: readonly Word[]): Word {
  if (words.includes(value as Word)) return value as Word;
  throw new Refusal(`--${option} takes one of ${words.join(", ")}, not ${quote(value)}.`);
}
