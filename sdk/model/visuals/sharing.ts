import { z } from "zod";
import { ref, set, words, yesNo } from "../../declare/fields";

const permission = words({ READ: 2, READ_WRITE: 3 }).default("READ");

/** Who sees a dashboard or a map. Export files say nothing of it. */
export const sharing = {
  /** The user who owns it. Default: left as it is, which for a new one is the user that Pulumi logs in as. */
  owner: ref("User").optional().meta({ api: false }),
  /** Hides it from all but its owner, super admins, `users` and `userGroups`. */
  private: yesNo().default("YES"),
  /** The users that it is shared with. */
  users: set(
    z.strictObject({
      /** The user. */
      user: ref("User").meta({ api: "userid" }),
      /** What the user may do. */
      permission,
    }),
    "user",
  )
    .default([])
    .meta({ select: "selectUsers", noun: "user" }),
  /** The user groups that it is shared with. */
  userGroups: set(
    z.strictObject({
      /** The user group. */
      group: ref("UserGroup").meta({ api: "usrgrpid" }),
      /** What its members may do. */
      permission,
    }),
    "group",
  )
    .default([])
    .meta({ api: "userGroups", select: "selectUserGroups", noun: "user group" }),
};
