import { z } from "zod";
import { entity } from "../../exportFormat/shape";
import { soundsSecret } from "../../core/secrecy";
import { plainShape, type Shape } from "../../core/shape";
import { snakeCase } from "../../core/text";
import { entries, isBlank, isTree, omit, textOf, type Tree } from "../../core/tree";
import { applicable, conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, scalar, secret, yesNo } from "../../declare/fields";
import { rules, statusWord, without } from "../monitoring/fields";
import { argumentsOf, entryOf } from "../monitoring/mapping";
import { formatOf } from "../monitoring/versions";
import { fieldsOf, reflect } from "../../declare/reflect";
import { between, distinct, longText, parameter, text, timeBetween } from "../../declare/valueFields";

const email = { only: { type: ["EMAIL"] } };
const secured = { only: { smtpSecurity: ["STARTTLS", "SSL_OR_TLS"] } };
const loggedIn = { only: { smtpAuthentication: ["PASSWORD"] } };
const oauth = { only: { smtpAuthentication: ["OAUTH"] }, since: "7.4" };
const webhook = { only: { type: ["WEBHOOK"] } };
const menu = { only: { showEventMenu: ["YES"] }, required: true };

const modes = { TRIGGERS: 3, SERVICE: 3, INTERNAL: 2, DISCOVERY: 1, AUTOREGISTRATION: 1 };
const operationMode = z.enum(["PROBLEM", "RECOVERY", "UPDATE"]);

const messageTemplate = z
  .strictObject({
    /** The events that it is for. */
    eventSource: z.enum(Object.keys(modes) as [keyof typeof modes]).default("TRIGGERS"),
    /** The operations that it is for. */
    operationMode: operationMode.default("PROBLEM"),
    /** The subject. */
    subject: z.string().max(255).optional(),
    /** The text. */
    message: z.string().optional(),
  })
  .check(
    rules((template, complain) => {
      const possible: string[] = operationMode.options.slice(0, modes[template.eventSource as keyof typeof modes]);
      if (possible.includes(textOf(template.operationMode))) return;
      complain("operationMode", `must be ${possible.join(" or ")} for ${textOf(template.eventSource)} events.`);
    }),
  );

const args = conditional({
  /** The name. Default: the Pulumi name. */
  name: name(100).optional(),
  /** How messages are sent. */
  type: z.enum(["EMAIL", "SMS", "SCRIPT", "WEBHOOK", "PUSH"]).meta({ wordsSince: { PUSH: "8.0" } }),
  /** The mail service, which decides what the web interface asks for. */
  provider: z
    .enum(["GENERIC_SMTP", "GMAIL", "GMAIL_RELAY", "OFFICE365", "OFFICE365_RELAY"])
    .default("GENERIC_SMTP")
    .meta({ ...email, since: "6.4" }),
  /** The mail server. Required for `EMAIL`. */
  smtpServer: text().meta({ ...email, required: true }),
  /** The mail server's port. */
  smtpPort: between(0, 65535).default(25).meta(email),
  /** The domain that Zabbix greets the mail server with. Zabbix 6.0 requires it. */
  smtpHelo: text().meta(email),
  /** The sender's address. Required for `EMAIL`. */
  smtpEmail: text().meta({ ...email, required: true }),
  /** How the connection is encrypted. */
  smtpSecurity: z.enum(["NONE", "STARTTLS", "SSL_OR_TLS"]).default("NONE").meta(email),
  /** Checks the name in the mail server's certificate. */
  smtpVerifyHost: yesNo().default("NO").meta(secured),
  /** Checks who signed the mail server's certificate. */
  smtpVerifyPeer: yesNo().default("NO").meta(secured),
  /** How Zabbix logs in. The tokens of `OAUTH` belong to the server. */
  smtpAuthentication: z
    .enum(["NONE", "PASSWORD", "OAUTH"])
    .default("NONE")
    .meta({ ...email, wordsSince: { OAUTH: "7.4" } }),
  /** The user at the mail server. */
  username: text().meta(loggedIn),
  /** That user's password. */
  password: secret().max(255).default("").meta(loggedIn),
  /** OAuth: the page of the Zabbix site that the service returns to. */
  redirectionUrl: text(2048).meta(oauth),
  /** OAuth: the application's identifier. */
  clientId: text().meta(oauth),
  /** OAuth: the application's secret. */
  clientSecret: secret().default("").meta(oauth),
  /** OAuth: where the user gives consent. */
  authorizationUrl: text(2048).meta(oauth),
  /** OAuth: where Zabbix gets its tokens. */
  tokenUrl: text(2048).meta(oauth),
  /** The format of an email. */
  messageFormat: z.enum(["TEXT", "HTML"]).default("HTML").meta(email),
  /** The modem's device, such as `/dev/ttyS0`. Required for `SMS`. */
  gsmModem: text().meta({ only: { type: ["SMS"] }, required: true }),
  /** The file in the server's `AlertScriptsPath`. Required for `SCRIPT`. */
  scriptName: text().meta({ only: { type: ["SCRIPT"] }, required: true }),
  /** That file's arguments, in order. */
  scriptParameters: z
    .array(scalar())
    .optional()
    .meta({ only: { type: ["SCRIPT"] } }),
  /** The JavaScript. Required for `WEBHOOK`. */
  script: longText().meta({ ...webhook, required: true }),
  /** What the JavaScript is given. Pass a token as a Pulumi secret. */
  parameters: distinct(z.array(parameter), "name").optional().meta(webhook),
  /** How long the JavaScript may run. */
  timeout: timeBetween("1s", "60s").default("30s").meta(webhook),
  /** Adds the tags that the JavaScript returns to the problem. */
  processTags: yesNo().default("NO").meta(webhook),
  /** Adds a link to the problem's menu. */
  showEventMenu: yesNo().default("NO").meta(webhook),
  /** That link's address, which may hold `{EVENT.TAGS.name}`. */
  eventMenuUrl: text(2048).meta(menu),
  /** That link's text. */
  eventMenuName: text().meta(menu),
  /** How many messages are sent at once; 0 for no limit. */
  maxSessions: between(0, 100)
    .default(1)
    .meta({ only: { type: ["EMAIL", "SCRIPT", "WEBHOOK", "PUSH"] } }),
  /** How often a message is tried. */
  attempts: between(1, 100).default(3),
  /** The pause between attempts. */
  attemptInterval: timeBetween("0", "1h").default("10s"),
  /** The messages that an action sends unless it has its own. */
  messageTemplates: distinct(z.array(messageTemplate), "eventSource", "operationMode").optional(),
  /** Whether it sends messages. */
  status: statusWord.default("ENABLED"),
  /** What it is for. */
  description: longText(),
  ...forcible,
});

const defaults = Object.fromEntries(
  Object.entries(fieldsOf(reflect(args), {})).flatMap(([field, { fallback }]) =>
    fallback === undefined ? [] : [[snakeCase(field), textOf(fallback)]],
  ),
);

const hiddenAs = (secrecy: Shape["secrecy"]): Shape => ({ ...plainShape, secrecy });
const ignored: Shape = { ...plainShape, ignored: true };

/** Chat services put the token into the URL. */
const holdsToken = (field: Tree[string]): boolean =>
  soundsSecret(field) || /key$|endpoint|webhook/i.test(textOf(field));

/** The parameters of a webhook, be it a media type or a script. */
export const webhookParameters = entity({
  noun: "parameter",
  key: "name",
  fields: { value: (entry) => (holdsToken(entry.name) ? hiddenAs("likely") : undefined) },
});

// Only their order means anything, and Zabbix exports them in it.
const scriptParameters = entity({ noun: "parameter", fields: { sortorder: ignored } });

const shape = entity({
  defaults: { ...defaults, content_type: defaults.message_format! },
  fields: {
    password: hiddenAs("secret"),
    client_secret: hiddenAs("secret"),
    parameters: ({ type }) => (type === "SCRIPT" ? scriptParameters : webhookParameters),
    message_templates: entity({
      noun: "message template",
      key: (entry) => `${textOf(entry.event_source)} ${textOf(entry.operation_mode)}`,
    }),
  },
});

/** An entry of any format, in the spelling of 7.0 and later. */
export function inNewestSpelling({ content_type: messageFormat, ...entry }: Tree): Tree {
  const lifted: Tree = { ...(messageFormat && { message_format: messageFormat }), ...entry };
  if (entry.type !== "SCRIPT" || !Array.isArray(entry.parameters)) return lifted;
  const parameters = entry.parameters
    .map((value, index): Tree => (isTree(value) ? value : { sortorder: String(index), value }))
    .toSorted((a, b) => Number(a.sortorder) - Number(b.sortorder));
  return { ...lifted, parameters };
}

export const mediaType = declare({
  kind: "MediaType",
  noun: "media type",
  section: "media_types",
  args,
  compile({ forceDelete, ...parsed }, context) {
    const { script_parameters: values, ...entry } = entryOf(args, parsed, { name: context.name, problems: [] });
    const body = inNewestSpelling({ ...without(entry, defaults), ...(values && { parameters: values }) });
    const format = formatOf(body, args, "mediaType");
    return { name: context.name, body: { format, ...body }, ...(forceDelete && { options: { forceDelete } }) };
  },
  argumentsOf(spec) {
    const { parameters, ...entry } = inNewestSpelling(omit(spec.body, "format"));
    const values = entries(parameters).map(({ value }) => textOf(value));
    const own = entry.type === "SCRIPT" ? { script_parameters: values } : { parameters };
    return applicable(args, argumentsOf(args, { ...entry, ...(!isBlank(parameters) && own) }, spec.name));
  },
  references: () => [],
  shape: () => shape,
});
