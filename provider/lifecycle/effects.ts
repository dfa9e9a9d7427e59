import { refuseIfAny } from "../../sdk/core/refusal";
import { mask } from "../../sdk/core/secrecy";
import type { Spec } from "../../sdk/core/spec";
import { labelOf } from "../../sdk/declare/declaration";
import type { Settings } from "../api/settings";
import { placeOf } from "../diff/wording";
import { namesOf, treatments, type Effect } from "../kind/effect";
import type { Kind } from "../kind/kind";
import { needsWrite, type Finding } from "./assess";
import { reportPath, type Report } from "./report";
import type { Run } from "./run";

/** Nothing is asked about an object that is new or that does not change. */
export async function effectsOf(run: Run, kind: Kind, finding: Finding): Promise<Effect[]> {
  const { change } = finding;
  return change.live && kind.effects && needsWrite(finding) ? kind.effects(change, run) : [];
}

/** Whether an effect stops the run, unless it is forced. */
function isGuarded({ type }: Effect, { protectHistory }: Settings): boolean {
  return treatments[type] === "refusal" || (treatments[type] === "history" && protectHistory);
}

function sentenceOf({ path, action, objects }: Effect): string {
  return `${path.length > 0 ? `${placeOf(path)}: ` : ""}up ${action} ${namesOf(objects)}.`;
}

/** Refuses the effects that the settings do not allow. */
export function refuseGuarded(effects: Effect[], spec: Spec, settings: Settings): void {
  const impossible = effects.filter(({ isImpossible }) => isImpossible);
  if (settings.force || spec.options?.forceDelete) {
    refuseIfAny(
      impossible.map((effect) => `${sentenceOf(effect)} Zabbix refuses this even when it is forced. ${effect.remedy}`),
    );
  }
  if (settings.force) return;
  const problems = effects
    .filter((effect) => isGuarded(effect, settings) && (effect.needsForce || !spec.options?.forceDelete))
    .map((effect) => {
      const cause = treatments[effect.type] === "history" ? "zabbix:protectHistory refuses this." : "This is refused.";
      const forcing = !effect.isImpossible && "To allow it once, run: ZABBIX_FORCE=true pulumi up";
      return [sentenceOf(effect), cause, effect.remedy, forcing].filter(Boolean).join(" ");
    });
  refuseIfAny(problems);
}

/** What a run says about the effects of one object's change or deletion. */
export function reportOnEffects(kind: Kind, spec: Spec, effects: Effect[], secrets: string[]): Report {
  const label = labelOf(kind.declaration, spec.name);
  const shown = (text: string): string => mask(text, secrets);
  return {
    messages: effects.map((effect) => ({
      severity: treatments[effect.type] === "note" ? "info" : "warning",
      text: shown(
        [`${label}: ${sentenceOf(effect)}`, treatments[effect.type] !== "refusal" && effect.remedy]
          .filter(Boolean)
          .join(" "),
      ),
    })),
    lines: effects.map(({ type, path, objects }) => ({
      status: "EFFECT",
      path: shown(reportPath(kind, spec.name, path)),
      local: null,
      remote: null,
      origin: "code",
      effect: type,
      objects: objects.map(({ noun, name, host }) => ({ type: noun, name: shown(name), host: host && shown(host) })),
    })),
  };
}
