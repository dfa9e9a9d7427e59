import { inNewestSpelling, mediaType } from "../../sdk/model/server/mediaType";
import { omit, textOf, type Tree } from "../../sdk/tree";
import { atLeast } from "../../sdk/version";
import { bodyFor } from "./shared/imported/transfer";
import { importedKind } from "./shared/importedKind";

/** The server renews these by itself. */
const oauthTokens = ["access_token", "access_token_updated", "access_expires_in", "refresh_token", "tokens_status"];

export const kind = importedKind(
  mediaType,
  { object: "mediatype", id: "mediatypeid", name: "name" },
  {
    // Debian's 7.0 leaves the password out of an export.
    output: ["passwd"],
    fromExport: (body, { passwd }) => ({ ...omit(body, ...oauthTokens), ...(passwd && { password: passwd }) }),
    expected({ body }, { api }) {
      const isOlder = !atLeast(textOf(body.format), "7.0");
      const lifted: Tree = isOlder ? { ...inNewestSpelling(body), format: "7.0" } : body;
      return omit(bodyFor(api, "media_types", lifted), ...oauthTokens);
    },
  },
);
