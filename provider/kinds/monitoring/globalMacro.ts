import { globalMacro } from "../../../sdk/model/monitoring/globalMacro";
import { omit, textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";

const params = { globalmacro: true };

export const kind = apiKind(
  globalMacro,
  { object: "usermacro", auditType: 29, id: "globalmacroid", name: "macro", params, methodSuffix: "global" },
  {
    fromApi: (body) =>
      body.type === "SECRET_TEXT" ? { ...body, value: undefined } : { ...body, value: textOf(body.value) },
    toApi(request, { spec, live, previous }) {
      const isKept = live?.body.type === "SECRET_TEXT" && spec.body.type === "SECRET_TEXT";
      if (!isKept) return { value: live?.body.value ?? "", ...request };
      return previous?.body.value === spec.body.value ? omit(request, "value") : request;
    },
  },
);
