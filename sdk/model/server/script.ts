import { z } from "zod";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, ref, secret, words, yesNo } from "../../declare/fields";
import { reflect, shapeOf } from "../../declare/reflect";
import { distinct, longText, parameter, port, text, timeBetween } from "../../declare/valueFields";
import { webhookParameters } from "./mediaType";

const remote = { only: { type: ["SSH", "TELNET"] } };
const keyed = { only: { authtype: ["PUBLIC_KEY"] }, required: true };
const webhook = { only: { type: ["WEBHOOK"] } };
const link = { only: { type: ["URL"] }, since: "6.4" };
const manual = { only: { scope: ["HOST", "EVENT"] } };
const input = { only: { manualinput: ["YES"] }, since: "7.0" };

const args = conditional({
  /** The name. Default: the Pulumi name. */
  name: name().optional(),
  /** Where it is offered: to actions, or in the menu of a host or of an event. */
  scope: words({ ACTION: 1, HOST: 2, EVENT: 4 }).default("ACTION"),
  /** What it is. `SCRIPT` is a shell command; `URL` is a link in a menu. */
  type: words({ SCRIPT: 0, IPMI: 1, SSH: 2, TELNET: 3, WEBHOOK: 5, URL: 6 })
    .default("SCRIPT")
    .meta({ wordsSince: { URL: "6.4" } }),
  /** The command, or a webhook's JavaScript. Required but for `URL`. */
  command: longText().meta({ only: { type: ["SCRIPT", "IPMI", "SSH", "TELNET", "WEBHOOK"] }, required: true }),
  /** Where a `SCRIPT` runs; `PROXY` is the host's proxy, or else the server. */
  executeOn: words({ AGENT: 0, SERVER: 1, PROXY: 2 })
    .default("PROXY")
    .meta({ only: { type: ["SCRIPT"] } }),
  /** The port for `SSH` or `TELNET`. Default: the protocol's own. */
  port: port().default("").meta(remote),
  /** How `SSH` logs in. */
  authtype: words({ PASSWORD: 0, PUBLIC_KEY: 1 })
    .default("PASSWORD")
    .meta({ only: { type: ["SSH"] } }),
  /** The user. Required for `SSH` and `TELNET`. */
  username: text(64).meta({ ...remote, required: true }),
  /** That user's password, or the key's passphrase. */
  password: secret().max(64).default("").meta(remote),
  /** The file name of the public key. */
  publickey: text(64).meta(keyed),
  /** The file name of the private key. */
  privatekey: text(64).meta(keyed),
  /** What a webhook is given. Pass a token as a Pulumi secret. */
  parameters: distinct(z.array(parameter), "name").default([]).meta(webhook),
  /** How long a webhook may run. */
  timeout: timeBetween("1s", "60s").default("30s").meta(webhook),
  /** The link's address, which may hold macros. Required for `URL`. */
  url: text(2048).meta({ ...link, required: true }),
  /** Opens the link in a new window. */
  newWindow: yesNo().default("YES").meta(link),
  /** The only hosts that it may run on. Default: all. */
  hostGroup: ref("HostGroup").optional().meta({ api: "groupid" }),
  /** The only users that may run it. Default: all. */
  userGroup: ref("UserGroup")
    .optional()
    .meta({ ...manual, api: "usrgrpid" }),
  /** The permission that a user needs on the host. */
  hostAccess: words({ READ: 2, READ_WRITE: 3 }).default("READ").meta(manual),
  /** The submenu, such as `Network/Tools`. */
  menuPath: text().meta(manual),
  /** A question that the user must confirm. */
  confirmation: text().meta(manual),
  /** Asks the user for the value of `{MANUALINPUT}`. */
  manualinput: yesNo()
    .default("NO")
    .meta({ ...manual, since: "7.0" }),
  /** What the user is asked. */
  manualinputPrompt: text().meta({ ...input, required: true }),
  /** Whether the user types the value or picks it. */
  manualinputValidatorType: words({ STRING: 0, LIST: 1 }).default("STRING").meta(input),
  /** The regular expression that a `STRING` must match, or the choices of a `LIST` with commas between. */
  manualinputValidator: text(2048).meta({ ...input, required: true }),
  /** The `STRING` that is filled in. */
  manualinputDefaultValue: text().meta({ ...input, only: { manualinputValidatorType: ["STRING"] } }),
  /** What it is for. */
  description: longText(),
}).refine(({ type, scope }) => type !== "URL" || scope !== "ACTION", {
  path: ["scope"],
  error: "must be HOST or EVENT with type URL",
});

export const script = declare({
  kind: "Script",
  noun: "script",
  args,
  shape: () => ({
    field: (field, body) => (field === "parameters" ? webhookParameters : shapeOf(reflect(args)).field(field, body)),
  }),
});
