import type { Version } from "../core/version";

export interface Parameter {
  /** What a message calls it. */
  noun: string;
  /** What it is when left out. Without one it must not be empty. */
  fallback?: string;
  /** The export format's code for each word. */
  codes?: Record<string, string>;
  pattern?: RegExp;
}

export interface StepType {
  parameters: Parameter[];
  /** The parameters come in any number of such groups. */
  repeats?: boolean;
  /** The step takes no error handler. */
  infallible?: boolean;
  /** A discovery rule may have the step. */
  inRules?: boolean;
  /** An item has at most one step of a family. */
  family?: string;
  since?: Version;
}

const text = (noun: string, fallback?: string): Parameter => ({ noun, fallback });
const number = (noun: string, fallback?: string): Parameter => ({
  noun,
  fallback,
  pattern: /^(|[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\{.+\})$/i,
});
const word = (noun: string, codes: Record<string, string>): Parameter => ({
  noun,
  codes,
  fallback: Object.keys(codes)[0],
});

const conversions = { UTF8_FROM_HEX: "1", MAC_FROM_HEX: "2", INT_FROM_BITS: "3" };
export type SnmpConversion = keyof typeof conversions;
const snmpFormat = word("format", { UNCHANGED: "0", ...conversions });
const [characters, path, pattern] = [[text("list of characters")], [text("path")], text("pattern")];

const table = {
  MULTIPLIER: { parameters: [number("factor")] },
  RTRIM: { parameters: characters, infallible: true },
  LTRIM: { parameters: characters, infallible: true },
  TRIM: { parameters: characters, infallible: true },
  REGEX: { parameters: [pattern, text("output")], inRules: true },
  STR_REPLACE: { parameters: [text("search text"), text("replacement", "")], infallible: true, inRules: true },
  BOOL_TO_DECIMAL: { parameters: [] },
  OCTAL_TO_DECIMAL: { parameters: [] },
  HEX_TO_DECIMAL: { parameters: [] },
  SIMPLE_CHANGE: { parameters: [], family: "change" },
  CHANGE_PER_SECOND: { parameters: [], family: "change" },
  XMLPATH: { parameters: path, inRules: true },
  JSONPATH: { parameters: path, inRules: true },
  CSV_TO_JSON: {
    parameters: [text("delimiter", ","), text("quote", '"'), word("header", { HEADER: "1", NO_HEADER: "0" })],
    inRules: true,
  },
  XML_TO_JSON: { parameters: [], inRules: true },
  IN_RANGE: { parameters: [number("minimum", ""), number("maximum", "")] },
  MATCHES_REGEX: { parameters: [pattern], inRules: true },
  NOT_MATCHES_REGEX: { parameters: [pattern], inRules: true },
  CHECK_JSON_ERROR: { parameters: path, inRules: true },
  CHECK_XML_ERROR: { parameters: path, inRules: true },
  CHECK_REGEX_ERROR: { parameters: [pattern, text("output")] },
  CHECK_NOT_SUPPORTED: {
    parameters: [word("match", { ANY: "-1", MATCHES: "0", NOT_MATCHES: "1" }), text("pattern", "")],
  },
  DISCARD_UNCHANGED: { parameters: [], infallible: true, family: "throttling" },
  DISCARD_UNCHANGED_HEARTBEAT: {
    parameters: [{ noun: "heartbeat", pattern: /^(\d+[smhdw]?|\{.+\})$/ }],
    infallible: true,
    inRules: true,
    family: "throttling",
  },
  JAVASCRIPT: { parameters: [text("script")], infallible: true, inRules: true },
  PROMETHEUS_PATTERN: {
    parameters: [pattern, word("result", { value: "value", label: "label", function: "function" }), text("output", "")],
    family: "Prometheus",
  },
  PROMETHEUS_TO_JSON: { parameters: [text("pattern", "")], inRules: true, family: "Prometheus" },
  SNMP_WALK_VALUE: { parameters: [text("OID"), snmpFormat], inRules: true, since: "6.4" },
  SNMP_WALK_TO_JSON: {
    parameters: [text("name"), text("OID"), snmpFormat],
    repeats: true,
    inRules: true,
    since: "6.4",
  },
  SNMP_GET_VALUE: { parameters: [word("format", conversions)], inRules: true, since: "7.0" },
} satisfies Record<string, StepType>;

export type StepTypeName = keyof typeof table;
export const stepTypes: Record<StepTypeName, StepType> = table;
