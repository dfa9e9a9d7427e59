import type { Call, Interceptor, Json } from "./relay.ts";

// Zabbix 7.2, 7.4 and 8.0 have no Debian packages. This stands before a real 7.0, reports one of them, refuses what that
// version removed, and holds back what it added. It proves that we send nothing removed, not that the real one agrees.

/** By version: the methods, and the parameters of a method, that are gone. */
const removed: [since: number, method: RegExp, parameters?: string[]][] = [
  [7.2, /\.get$/, ["selectGroups", "selectRights", "real_hosts", "monitored_hosts"]],
  [7.2, /^usergroup\.(create|update)$/, ["rights", "userids"]],
  [7.2, /^mediatype\.(create|update)$/, ["content_type", "exec_params"]],
  [7.2, /^maintenance\.(create|update)$/, ["groupids", "hostids"]],
  [7.2, /^user\.(login|create|update)$/, ["user", "alias", "user_medias"]],
  [7.2, /^(host|proxy)\.(create|update)$/, ["proxy_hostid", "proxy_address"]],
  [8.0, /^hostinterface\.(?!get)/],
  [8.0, /^(host|hostgroup|template|templategroup)\.massupdate$/],
];

/** By version: fields, at any depth, that the real 7.0 behind would refuse. */
const added: [since: number, method: RegExp, fields: string[]][] = [
  [7.4, /^(template|usermacro)\./, ["readme", "wizard_ready", "config"]],
  [
    7.4,
    /^map\./,
    ["indicator_type", "zindex", "background_scale", "show_element_label", "show_link_label", "show_label"],
  ],
  [
    7.4,
    /^mediatype\./,
    [
      "redirection_url",
      "client_id",
      "client_secret",
      "authorization_url",
      "token_url",
      "access_token",
      "refresh_token",
    ],
  ],
  [8.0, /^regexp\./, ["description"]],
  [8.0, /^maintenance\./, ["event_names", "selectEventNames", "triggers", "selectTriggers"]],
];
const addedRoleActions = ["edit_own_media", "edit_user_media", "select_server_for_monitoring"];

function without(value: Json, fields: string[]): Json {
  if (Array.isArray(value)) {
    return value
      .filter((it) => !fields.includes(it) && !addedRoleActions.includes(it?.name))
      .map((it) => without(it, fields));
  }
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, it]) => (fields.includes(name) ? [] : [[name, without(it, fields)]])),
  );
}

/** Relabels a document. From 7.2 on, a host's inventory is off unless it says otherwise. */
function relabel(text: string, version: string, [absent, implied]: [string, string]): string {
  const document = JSON.parse(text).zabbix_export;
  for (const host of document.hosts ?? []) {
    host.inventory_mode ??= absent;
    if (host.inventory_mode === implied) delete host.inventory_mode;
  }
  return JSON.stringify({ zabbix_export: { ...document, version } });
}

function faultIn({ method, params, request, headers }: Call, version: number): string | undefined {
  if ("auth" in request) return 'unexpected parameter "auth".';
  const isOpen = ["apiinfo.version", "user.login", "user.checkAuthentication"].includes(method);
  if (isOpen === (headers.authorization?.startsWith("Bearer ") ?? false)) return `${method} and the header do not fit.`;
  for (const [since, pattern, parameters] of removed) {
    if (version < since || !pattern.test(method)) continue;
    if (!parameters) return `Incorrect method "${method}".`;
    const gone = parameters.find((name) => [params].flat().some((entry) => name in entry));
    if (gone) return `unexpected parameter "${gone}".`;
  }
  const format = method === "configuration.import" ? Number(JSON.parse(params.source).zabbix_export.version) : 0;
  return format > version ? "unsupported version number." : undefined;
}

export function standIn(release: string): Interceptor {
  const version = Number(release);
  return async (call, forward) => {
    const { method, params, request } = call;
    const fault = faultIn(call, version);
    if (fault)
      return { jsonrpc: "2.0", id: request.id, error: { code: -32602, message: "Invalid params.", data: fault } };
    if (method === "apiinfo.version") return { jsonrpc: "2.0", id: request.id, result: `${release}.0` };

    request.params = without(
      params,
      added.flatMap(([since, pattern, fields]) => (version >= since && pattern.test(method) ? fields : [])),
    );
    if (method === "configuration.import" && Number(JSON.parse(params.source).zabbix_export.version) > 7) {
      request.params.source = relabel(params.source, "7.0", ["DISABLED", "MANUAL"]);
    }
    const reply = await forward();
    if (method === "configuration.export" && reply.result)
      reply.result = relabel(reply.result, release, ["MANUAL", "DISABLED"]);
    return reply;
  };
}
