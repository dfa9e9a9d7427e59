import { globalMacro } from "../../../sdk/model/monitoring/globalMacro";
import { textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";

const params = { globalmacro: true };

export const kind = apiKind(
  globalMacro,
  { object: "usermacro", auditType: 29, id: "globalmacroid", name: "macro", params, methodSuffix: "global" },
  {
    fromApi: (body) =>
      body.type === "SECRET_TEXT" ? { ...body, value: undefined } : { ...body, value: textOf(body.value) },
    // A secret that was sent before is gone if the macro has had another type since.
    companions: () => ({ type: ["value"] }),
    toApi: (request, { live }) => (live ? request : { value: "", ...request }),
  },
);
