import type * as Yaml from "yaml";
import { limitInBytes } from "./textFile";
import { yamlLibrary } from "./yamlLibrary";

/** A quoted text, or a list or a mapping in brackets, that is not inside another. */
interface Span {
  start: number;
  /** Absent when its closing mark was not found. */
  end?: number;
}

function* spansIn(text: string): Generator<Span> {
  const { CST, Lexer } = yamlLibrary();
  // These lexemes stand for no text. `SCALAR` announces an unquoted one.
  const markers: string[] = [CST.DOCUMENT, CST.SCALAR, CST.FLOW_END];
  let offset = 0;
  let isUnquotedText = false;
  let depth = 0;
  let outermost = 0;
  for (const lexeme of new Lexer().lex(text)) {
    const start = offset;
    const type: Yaml.CST.TokenType | null = isUnquotedText ? null : CST.tokenType(lexeme);
    if (isUnquotedText || !markers.includes(lexeme)) offset += lexeme.length;
    isUnquotedText = type === "scalar";

    if (type === "flow-map-start" || type === "flow-seq-start") {
      if (depth === 0) outermost = start;
      depth++;
    } else if ((type === "flow-map-end" || type === "flow-seq-end") && depth > 0) {
      depth--;
      if (depth === 0) yield { start: outermost, end: offset };
    } else if (type === "flow-error-end" && depth > 0) {
      yield { start: outermost };
      depth = 0;
    } else if ((type === "single-quoted-scalar" || type === "double-quoted-scalar") && depth === 0) {
      const isClosed = lexeme.length > 1 && lexeme.endsWith(lexeme[0]!);
      yield { start, end: isClosed ? offset : undefined };
    }
  }
}

function firstCutShort(text: string): number | undefined {
  for (const { start, end } of spansIn(text)) if (end === undefined) return start;
  return undefined;
}

/**
 * The standard wants the further lines of a quoted text or of a bracket to be indented deeper than its key. zbxtemplar
 * and Pulumi do not mind, so such lines are indented here, which changes neither what they say nor their numbers.
 */
export function withDeepContinuations(given: string): string {
  let text = given;
  for (let repairs = 0; repairs * text.length < limitInBytes; repairs++) {
    const start = firstCutShort(text);
    if (start === undefined) break;
    // At the top of a file, no line is too shallow.
    const [alone] = spansIn(text.slice(start));
    if (alone?.end === undefined) break;
    const column = start - (text.lastIndexOf("\n", start) + 1);
    const lines = text.slice(start, start + alone.end).split("\n");
    if (text.length + lines.length * (column + 1) > limitInBytes) break;
    text = text.slice(0, start) + lines.join(`\n${" ".repeat(column + 1)}`) + text.slice(start + alone.end);
  }
  return text;
}
