import { encryptionFields, pskClaims } from "../access/encryption";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { someOf } from "./calendar";

const withPsk = { only: { accept: ["PSK"] }, required: true };

export const autoregistration = declare({
  kind: "Autoregistration",
  noun: "autoregistration",
  singleton: true,
  args: conditional({
    /** The connections over which an agent may register itself. */
    accept: someOf(["UNENCRYPTED", "PSK"], "accepted mode").min(1).meta({ api: "tls_accept" }),
    /** The name of the key. Required with `PSK`. It travels unencrypted, and has one key across the server. */
    pskIdentity: encryptionFields.pskIdentity.meta(withPsk),
    /** The key: 32 to 512 hexadecimal digits, as from `openssl rand -hex 32`. Required with `PSK`. */
    psk: encryptionFields.psk.meta(withPsk),
  }),
  claims: ({ body }) => pskClaims(body),
});
