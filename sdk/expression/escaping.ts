// Zabbix 7.0 began to escape backslashes in the quoted arguments of history functions. Other strings always had that.
import { Refusal } from "../core/refusal";
import { quote } from "../core/text";
import { Parser, replaceSpans } from "./parser";
import { inQuotes } from "./tokens";

/** `inMacros` is for text that holds expression macros, `{?…}`, such as an event name. */
interface Options {
  inMacros?: boolean;
}

/** Rewrites an expression or a formula of Zabbix 7.0 for 6.0 to 6.4, or refuses what they cannot say. */
export function toLegacyEscaping(text: string, options: Options = {}): string {
  return replaceSpans(text, quotedArguments(text, false, options), ({ value }) => {
    // Releases of Zabbix 6 disagree on whether the string ends at such a backslash.
    if (/\\$|(?<!\\)\\(\\\\)*"/.test(value)) {
      const fault = "has a backslash before a quote or at its end, which needs Zabbix 7.0";
      throw new Refusal(`the argument ${quote(value)} ${fault}. Change it or upgrade Zabbix.`);
    }
    return `"${value.replaceAll('"', '\\"')}"`;
  });
}

/** Rewrites an expression or a formula of Zabbix 6.0 to 6.4 for 7.0 and later. */
export function fromLegacyEscaping(text: string, options: Options = {}): string {
  return replaceSpans(text, quotedArguments(text, true, options), ({ value }) => inQuotes(value));
}

function quotedArguments(text: string, legacy: boolean, { inMacros }: Options): Parser["quotedArguments"] {
  if (!text.includes("\\")) return [];
  if (!inMacros) {
    const parser = new Parser(text, legacy);
    parser.whole();
    return parser.quotedArguments;
  }
  const found: Parser["quotedArguments"] = [];
  for (let start = text.indexOf("{?"); start >= 0; start = text.indexOf("{?", start + 1)) {
    const parser = new Parser(text, legacy, start + 2);
    try {
      parser.expression();
    } catch (error) {
      // To Zabbix, what does not parse is plain text.
      if (error instanceof Refusal) continue;
      throw error;
    }
    if (!/^\s*\}/.test(text.slice(parser.position))) continue;
    found.push(...parser.quotedArguments);
    start = parser.position;
  }
  return found;
}
