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
  /** Its code in the API. */
  code: number;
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
const characters = [text("list of characters")];
const path = [text("path")];
const pattern = text("pattern");

const table = {
  MULTIPLIER: { code: 1, parameters: [number("factor")] },
  RTRIM: { code: 2, parameters: characters, infallible: true },
  LTRIM: { code: 3, parameters: characters, infallible: true },
  TRIM: { code: 4, parameters: characters, infallible: true },
  REGEX: { code: 5, parameters: [pattern, text("output")], inRules: true },
  STR_REPLACE: {
    code: 25,
    parameters: [text("search text"), text("replacement", "")],
    infallible: true,
    inRules: true,
  },
  BOOL_TO_DECIMAL: { code: 6, parameters: [] },
  OCTAL_TO_DECIMAL: { code: 7, parameters: [] },
  HEX_TO_DECIMAL: { code: 8, parameters: [] },
  SIMPLE_CHANGE: { code: 9, parameters: [], family: "change" },
  CHANGE_PER_SECOND: { code: 10, parameters: [], family: "change" },
  XMLPATH: { code: 11, parameters: path, inRules: true },
  JSONPATH: { code: 12, parameters: path, inRules: true },
  CSV_TO_JSON: {
    code: 24,
    parameters: [text("delimiter", ","), text("quote", '"'), word("header", { HEADER: "1", NO_HEADER: "0" })],
    inRules: true,
  },
  XML_TO_JSON: { code: 27, parameters: [], inRules: true },
  IN_RANGE: { code: 13, parameters: [number("minimum", ""), number("maximum", "")] },
  MATCHES_REGEX: { code: 14, parameters: [pattern], inRules: true },
  NOT_MATCHES_REGEX: { code: 15, parameters: [pattern], inRules: true },
  CHECK_JSON_ERROR: { code: 16, parameters: path, inRules: true },
  CHECK_XML_ERROR: { code: 17, parameters: path, inRules: true },
  CHECK_REGEX_ERROR: { code: 18, parameters: [pattern, text("output")] },
  CHECK_NOT_SUPPORTED: {
    code: 26,
    parameters: [word("match", { ANY: "-1", MATCHES: "0", NOT_MATCHES: "1" }), text("pattern", "")],
  },
  DISCARD_UNCHANGED: { code: 19, parameters: [], infallible: true, family: "throttling" },
  DISCARD_UNCHANGED_HEARTBEAT: {
    code: 20,
    parameters: [{ noun: "heartbeat", pattern: /^(\d+[smhdw]?|\{.+\})$/ }],
    infallible: true,
    inRules: true,
    family: "throttling",
  },
  JAVASCRIPT: { code: 21, parameters: [text("script")], infallible: true, inRules: true },
  PROMETHEUS_PATTERN: {
    code: 22,
    parameters: [pattern, word("result", { value: "value", label: "label", function: "function" }), text("output", "")],
    family: "Prometheus",
  },
  PROMETHEUS_TO_JSON: { code: 23, parameters: [text("pattern", "")], inRules: true, family: "Prometheus" },
  SNMP_WALK_VALUE: { code: 28, parameters: [text("OID"), snmpFormat], inRules: true, since: "6.4" },
  SNMP_WALK_TO_JSON: {
    code: 29,
    parameters: [text("name"), text("OID"), snmpFormat],
    repeats: true,
    inRules: true,
    since: "6.4",
  },
  SNMP_GET_VALUE: { code: 30, parameters: [word("format", conversions)], inRules: true, since: "7.0" },
} satisfies Record<string, StepType>;

export type StepTypeName = keyof typeof table;
export const stepTypes: Record<StepTypeName, StepType> = table;

export const stepTypeCodes = Object.fromEntries(
  Object.entries(table).map(([type, { code }]) => [type, code]),
) as Record<StepTypeName, number>;
