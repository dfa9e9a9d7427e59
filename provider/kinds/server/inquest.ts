import * as model from "../../../sdk/model";
import { inquest } from "../../../sdk/model/server/inquest";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import type { BodyOf } from "../../../sdk/declare/declaration";
import type { Kind } from "../../kind/kind";

/** It has nothing on the server; the lifecycle reports what it `surveys`. */
export const kind: Kind<Partial<BodyOf<typeof inquest>>> = {
  declaration: inquest,
  read: async (query) => ("ids" in query ? query.ids : query.names).map((name) => ({ id: name, name, body: {} })),
  view: ({ spec }) => spec.body,
  isUnset: () => true,
  write: async () => {},
  async check({ spec }, { directory }) {
    const listable = Object.values(model).flatMap((it) =>
      !it.singleton && isListable(directory.kindOf(it.kind)) ? it.kind : [],
    );
    const unknown = inquest.surveys!(spec).filter((name) => !listable.includes(name as never));
    const remedy = (name: string): string => suggestion(name, listable) || ` The kinds are ${listable.join(", ")}.`;
    refuseIfAny(unknown.map((name) => `kinds: ${quote(name)} is no kind that can be listed.${remedy(name)}`));
  },
};

const isListable = ({ table, attached }: Kind): boolean => table !== undefined && !attached;
