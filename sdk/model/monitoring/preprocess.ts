import type { Inputs, Opaque } from "../../core/input";
import type { Setting } from "./fields";
import type { SnmpConversion, StepTypeName } from "../../catalog/steps";
import type { Step, StepArgs } from "./steps";

type Text = Inputs<Setting>;
type SnmpFormat = "UNCHANGED" | SnmpConversion;

class StepValue {
  readonly type: StepTypeName;
  readonly parameters: Text[];

  constructor(type: StepTypeName, ...parameters: (Text | undefined)[]) {
    this.type = type;
    this.parameters = parameters.filter((parameter) => parameter !== undefined);
  }

  /** When the step fails, drops the value and keeps the item supported. */
  orDiscard(): Step {
    return this.#handled("DISCARD_VALUE");
  }

  /** When the step fails, goes on with this value. */
  orValue(value: Text): Step {
    return this.#handled("CUSTOM_VALUE", value);
  }

  /** When the step fails, makes the item unsupported with this message. */
  orError(message: Text): Step {
    return this.#handled("CUSTOM_ERROR", message);
  }

  #handled(errorHandler: StepArgs["errorHandler"], errorHandlerParams?: Text): Step {
    return Object.assign(new StepValue(this.type, ...this.parameters), { errorHandler, errorHandlerParams });
  }
}

/** A preprocessing step that can be told what to do when it fails. */
export type FallibleStep = StepValue & Opaque;

/** Preprocessing steps. Each is named after its type in the export format and takes its parameters in that order. */
export const preprocess = {
  /** Multiplies the value. */
  multiplier: (factor: Text): FallibleStep => new StepValue("MULTIPLIER", factor),
  /** Removes these characters from the end. */
  rtrim: (characters: Text): Step => new StepValue("RTRIM", characters),
  /** Removes these characters from the start. */
  ltrim: (characters: Text): Step => new StepValue("LTRIM", characters),
  /** Removes these characters from both ends. */
  trim: (characters: Text): Step => new StepValue("TRIM", characters),
  /** Replaces the value with `output`, in which `\1` stands for the pattern's first group. */
  regex: (pattern: Text, output: Text): FallibleStep => new StepValue("REGEX", pattern, output),
  /** Replaces every occurrence. Zabbix reads `\n`, `\r`, `\t`, `\s` and `\\` as escapes in both texts. */
  strReplace: (search: Text, replacement?: Text): Step => new StepValue("STR_REPLACE", search, replacement),
  /** Turns words such as `true`, `up` and `off` into 1 or 0. */
  boolToDecimal: (): FallibleStep => new StepValue("BOOL_TO_DECIMAL"),
  /** Reads the value as an octal number. */
  octalToDecimal: (): FallibleStep => new StepValue("OCTAL_TO_DECIMAL"),
  /** Reads the value as a hexadecimal number. */
  hexToDecimal: (): FallibleStep => new StepValue("HEX_TO_DECIMAL"),
  /** The difference from the previous value. */
  simpleChange: (): FallibleStep => new StepValue("SIMPLE_CHANGE"),
  /** The difference from the previous value, per second. */
  changePerSecond: (): FallibleStep => new StepValue("CHANGE_PER_SECOND"),
  /** Extracts from XML. */
  xmlPath: (path: Text): FallibleStep => new StepValue("XMLPATH", path),
  /** Extracts from JSON. */
  jsonPath: (path: Text): FallibleStep => new StepValue("JSONPATH", path),
  /** Turns CSV into JSON. */
  csvToJson: (delimiter: Text = ",", quote: Text = '"', header?: "HEADER" | "NO_HEADER"): FallibleStep =>
    new StepValue("CSV_TO_JSON", delimiter, quote, header),
  /** Turns XML into JSON. */
  xmlToJson: (): FallibleStep => new StepValue("XML_TO_JSON"),
  /** Fails for a value outside the range. Either end may be left open. */
  inRange: (min: Text = "", max?: Text): FallibleStep => new StepValue("IN_RANGE", min, max),
  /** Fails unless the value matches. */
  matchesRegex: (pattern: Text): FallibleStep => new StepValue("MATCHES_REGEX", pattern),
  /** Fails when the value matches. */
  notMatchesRegex: (pattern: Text): FallibleStep => new StepValue("NOT_MATCHES_REGEX", pattern),
  /** Fails with the message at this JSONPath, when there is one. */
  checkJsonError: (path: Text): FallibleStep => new StepValue("CHECK_JSON_ERROR", path),
  /** Fails with the message at this XPath, when there is one. */
  checkXmlError: (path: Text): FallibleStep => new StepValue("CHECK_XML_ERROR", path),
  /** Fails with `output` when the value matches. */
  checkRegexError: (pattern: Text, output: Text): FallibleStep => new StepValue("CHECK_REGEX_ERROR", pattern, output),
  /** Handles a failure to collect, by default by discarding it. Comes first. A pattern for the error needs Zabbix 7.0. */
  checkNotSupported: (...error: [] | [match: "MATCHES" | "NOT_MATCHES", pattern: Text]): FallibleStep =>
    new StepValue("CHECK_NOT_SUPPORTED", ...error),
  /** Drops a value that equals the previous one. */
  discardUnchanged: (): Step => new StepValue("DISCARD_UNCHANGED"),
  /** Drops a value that equals the previous one, but keeps one in every `heartbeat`. */
  discardUnchangedHeartbeat: (heartbeat: Text): Step => new StepValue("DISCARD_UNCHANGED_HEARTBEAT", heartbeat),
  /** Runs the body of a function of `value`. */
  javascript: (script: Text): Step => new StepValue("JAVASCRIPT", script),
  /** Extracts a Prometheus metric's value, one of its labels, or a function of all matching metrics. */
  prometheusPattern: (
    pattern: Text,
    ...result: [] | ["label", name: Text] | ["function", name: "sum" | "min" | "max" | "avg" | "count"]
  ): FallibleStep => new StepValue("PROMETHEUS_PATTERN", pattern, ...result),
  /** Turns the matching Prometheus metrics, by default all, into JSON. */
  prometheusToJson: (pattern?: Text): FallibleStep => new StepValue("PROMETHEUS_TO_JSON", pattern),
  /** Extracts one OID from the result of a `walk[…]`. Needs Zabbix 6.4. */
  snmpWalkValue: (oid: Text, format?: SnmpFormat): FallibleStep => new StepValue("SNMP_WALK_VALUE", oid, format),
  /** Turns the result of a `walk[…]` into JSON, with a field for each OID prefix. Needs Zabbix 6.4. */
  snmpWalkToJson: (...fields: [name: Text, oid: Text, format?: SnmpFormat][]): FallibleStep =>
    new StepValue("SNMP_WALK_TO_JSON", ...fields.flatMap(([name, oid, format]) => [name, oid, format ?? "UNCHANGED"])),
  /** Converts the result of a `get[…]`. Needs Zabbix 7.0. */
  snmpGetValue: (format: SnmpConversion): FallibleStep => new StepValue("SNMP_GET_VALUE", format),
};
