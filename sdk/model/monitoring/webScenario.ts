import { z } from "zod";
import { ItemRef } from "../../expression";
import type { Fields, Opaque } from "../../core/input";
import { entries, textOf, type Tree } from "../../core/tree";
import { name, type Field } from "../../declare/fields";
import { conditionalEntry, identityFields, lacksWord, pairs, rawField, requiredSetting, setting } from "./fields";
import { statusWord, tags, time } from "./fields";
import { connectionFields, httpAuthentication, requestFields } from "./http";

const step = z.strictObject({
  /** The step's name, unique in the scenario. Changing it can delete the step's history. */
  name: name(64),
  /** The URL to request. */
  url: requiredSetting,
  ...requestFields,
  /** The request body: text, or the fields of a form. With one, the request is a POST. */
  posts: z
    .union([z.string(), pairs])
    .meta({
      exported: {
        write: (posts) => (Array.isArray(posts) ? entries(posts).map(asPair) : posts),
        read: (posts) => posts,
      },
    })
    .optional(),
  /** Variables for later steps, named as `{name}`. A value `regex:…` extracts from this step's response. */
  variables: pairs.optional(),
  /** How long the step may take. */
  timeout: time.optional(),
  /** A regular expression that the response must match. */
  required: setting.optional(),
  /** The status codes that count as success, such as `200,210-299`. Default: any. */
  statusCodes: setting.optional(),
  ...rawField,
});

const asPair = (pair: Tree): Tree => ({ name: pair.name, value: pair.value ?? "" });

const logsIn = lacksWord("authentication", "NONE");

const fields = conditionalEntry({
  /** The name, unique on the template or host. Changing it deletes the history, unless `uuid` stays as it was. */
  name: name(64),
  /** The requests, in order. The scenario stops at the first that fails. */
  steps: z.array(step).min(1),
  /** How often it runs. */
  delay: time.optional(),
  /** How often a step is tried after a network error. */
  attempts: z.int().min(1).max(10).optional(),
  /** The user agent. */
  agent: setting.optional(),
  /** Variables for the steps, named as `{name}`. */
  variables: pairs.optional(),
  /** Headers for every step. */
  headers: pairs.optional(),
  /** Whether it runs. */
  status: statusWord.optional(),
  /** How to log in. Default: `BASIC` when `httpUser` is given, else `NONE`. */
  authentication: httpAuthentication.optional().meta({ wordsSince: { DIGEST: "6.2" } }),
  /** The user to log in as. */
  httpUser: setting.optional().meta({ only: [logsIn] }),
  /** The password. Zabbix shows it to its administrators, so prefer a secret macro. */
  httpPassword: setting.optional().meta({ only: [logsIn] }),
  ...connectionFields,
  /** The tags of the scenario's items. */
  tags: tags.optional(),
  ...identityFields,
});
export interface WebScenarioArgs extends z.input<typeof fields> {}

function complete(entry: Tree): void {
  if (entry.http_user || entry.http_password) entry.authentication ??= "BASIC";
}

export const webScenarios = z.array(fields.meta({ exported: { complete } })) as Field<
  Tree[],
  (WebScenarioArgs | WebScenario)[]
>;

/** A key as Zabbix writes it for a scenario's item: a parameter is quoted only where it must be. */
function webKey(metric: string, ...parameters: string[]): string {
  const quoted = parameters.map((text) => (/^[" ]|[,\]]/.test(text) ? `"${text.replaceAll('"', '\\"')}"` : text));
  return `web.test.${metric}[${quoted.join(",")}]`;
}

class Scenario {
  declare readonly name: string;

  constructor(args: object) {
    Object.freeze(Object.assign(this, args));
  }

  /** The item that holds the number of the step that failed, or 0. */
  failedStep(): ItemRef<"UNSIGNED"> {
    return new ItemRef(webKey("fail", this.name), "UNSIGNED");
  }

  /** The item that holds the last error message. */
  lastError(): ItemRef<"CHAR"> {
    return new ItemRef(webKey("error", this.name), "CHAR");
  }

  /** The item that holds the download speed of a step, or of the whole scenario. */
  downloadSpeed(stepName = ""): ItemRef<"FLOAT"> {
    return new ItemRef(webKey("in", this.name, stepName, "bps"), "FLOAT");
  }

  /** The item that holds a step's response time, in seconds. */
  responseTime(stepName: string): ItemRef<"FLOAT"> {
    return new ItemRef(webKey("time", this.name, stepName, "resp"), "FLOAT");
  }

  /** The item that holds a step's status code. */
  responseCode(stepName: string): ItemRef<"UNSIGNED"> {
    return new ItemRef(webKey("rspcode", this.name, stepName), "UNSIGNED");
  }
}

/** A web scenario: list it in `httptests`, and use the items that Zabbix makes for it in triggers and graphs. */
export type WebScenario = Scenario & Opaque;

/** A sequence of HTTP requests that Zabbix runs as a check. */
export const webScenario = (args: Fields<WebScenarioArgs> & { name: string }): WebScenario => new Scenario(args);

/** The items that Zabbix makes for a scenario's entry, as entries. */
export function itemsOfScenario(entry: Tree): Tree[] {
  const scenario = new Scenario({ name: textOf(entry.name) });
  const ofSteps = entries(entry.steps)
    .map(({ name: stepName }) => textOf(stepName))
    .flatMap((it) => [scenario.downloadSpeed(it), scenario.responseTime(it), scenario.responseCode(it)]);
  return [scenario.failedStep(), scenario.lastError(), scenario.downloadSpeed(), ...ofSteps].map(
    ({ key, valueType }) => ({ key, value_type: valueType }) as Tree,
  );
}
