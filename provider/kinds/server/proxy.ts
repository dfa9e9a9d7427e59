import { isIP } from "node:net";
import { proxy } from "../../../sdk/model/server/proxy";
import { isTree, textOf, type Tree } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import { keyedKind } from "../../kind/keyedKind";
import { together } from "../../kind/narrowing";

/** For the direction that a proxy's mode does not use. */
const unencrypted = { tls_connect: 1, tls_accept: 1 };

// Before 7.0 a proxy is a sort of host: its mode is its status, and a passive one has an interface.
const activeStatus = 5;

function fromHost({ host, status, proxy_address, interface: link, ...row }: Tree): Tree {
  const reached = isTree(link) && { address: link.useip === "1" ? link.ip : link.dns, port: link.port };
  return {
    ...row,
    ...reached,
    name: host,
    operating_mode: Number(status) - activeStatus,
    allowed_addresses: proxy_address,
  };
}

function toHost({ name, operating_mode: mode, allowed_addresses, address, port, ...params }: Tree): Tree {
  const at = isIP(textOf(address)) ? { useip: 1, ip: address, dns: "" } : { useip: 0, ip: "", dns: address };
  return {
    ...params,
    host: name,
    status: mode === undefined ? undefined : Number(mode) + activeStatus,
    proxy_address: allowed_addresses,
    ...(address && { interface: { ...at, port } }),
  };
}

export const kind = keyedKind((withKey) =>
  apiKind(
    proxy,
    (api) => ({ object: "proxy", auditType: 26, id: "proxyid", name: api.supports("proxyObjects") ? "name" : "host" }),
    {
      select: (api) => (api.supports("proxyObjects") ? {} : { selectInterface: "extend" }),
      fromRow: (row, api) => (api.supports("proxyObjects") ? row : fromHost(row)),
      companions: (api) => (api.supports("proxyObjects") ? {} : together("address", "port")),
      toApi(params, change, zabbix) {
        const request = withKey({ ...(change.sent.operatingMode && unencrypted), ...params }, change, zabbix);
        return zabbix.api.supports("proxyObjects") ? request : toHost(request);
      },
    },
  ),
);
