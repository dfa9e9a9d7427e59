import { isJson, parseJson } from "./json";
import { readText } from "./textFile";
import { parseYaml, type Document } from "./yaml";

/** A YAML or JSON file that people write: a decree, or one of Pulumi's. */
export function readDocument(file: string): Document {
  const text = readText(file);
  if (isJson(file, text)) return { content: parseJson(file, text), lineOf: () => undefined };
  return parseYaml(file, text);
}
