import { words, yesNo } from "../../declare/fields";
import { pairs, setting } from "./fields";

export const httpAuthentication = words({ NONE: 0, BASIC: 1, NTLM: 2, KERBEROS: 3, DIGEST: 4 });

/** What HTTP items and the steps of web scenarios share. */
export const requestFields = {
  /** Added to the URL, encoded. */
  queryFields: pairs.optional(),
  /** Request headers. */
  headers: pairs.optional(),
  /** Whether redirects are followed. */
  followRedirects: yesNo().optional(),
  /** The part of the response that is read. Default: `BODY`, and `HEADERS` for a `HEAD` request. */
  retrieveMode: words({ BODY: 0, HEADERS: 1, BOTH: 2 }).optional(),
};

/** What HTTP items and web scenarios share. */
export const connectionFields = {
  /** The proxy, as `[protocol://][user[:password]@]host[:port]`. */
  httpProxy: setting.optional(),
  /** Whether the server's certificate is verified. */
  verifyPeer: yesNo().optional(),
  /** Whether the certificate must name the server. */
  verifyHost: yesNo().optional(),
  /** The client certificate: a PEM file in the Zabbix server's `SSLCertLocation`. */
  sslCertFile: setting.optional(),
  /** The client's private key: a PEM file in the Zabbix server's `SSLKeyLocation`. */
  sslKeyFile: setting.optional(),
  /** The password of the private key. */
  sslKeyPassword: setting.optional(),
};
