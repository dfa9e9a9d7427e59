// The ways in which an `up` is cut short.
import type { Outcome } from "../harness/project.ts";
import { isWrite } from "../harness/relay.ts";
import type { Stack } from "../harness/stack.ts";
import type { Dice } from "./dice.ts";

export const up = (stack: Stack, signal?: AbortSignal): Promise<Outcome> =>
  stack.pulumi(["up", "--yes", "--skip-preview"], signal);

/** Kills the run once Zabbix has taken this many writes, before the reply to the last. */
async function killed(stack: Stack, writes: number): Promise<Outcome> {
  const killer = new AbortController();
  stack.zabbix.relay.intercept = async (call, forward) => {
    if (killer.signal.aborted) return undefined;
    const reply = await forward();
    if (!isWrite(call) || --writes > 0) return reply;
    killer.abort();
    return undefined;
  };
  return up(stack, killer.signal);
}

/** Runs `up` with mishaps, and gives the outcome of each run and how many mishaps there were. */
export async function upWithMishaps(
  stack: Stack,
  dice: Dice,
): Promise<{ outcomes: Outcome[]; kills: number; lostReplies: number }> {
  const { relay } = stack.zabbix;
  const result = { outcomes: [] as Outcome[], kills: 0, lostReplies: 0 };
  if (dice.chance(0.5)) {
    // Each run takes up where the last was killed, so together they stop between most pairs of writes.
    for (const most of [2, 1, 2, 3]) {
      result.outcomes.push(await killed(stack, 1 + dice.below(most)));
      if (result.outcomes.at(-1)!.code !== null) break;
      result.kills++;
      // What a killed run has created is in no state.
      stack.env.ZABBIX_ADOPT = "true";
    }
  } else {
    relay.intercept = async (call, forward, response) => {
      const reply = await forward();
      if (!isWrite(call) || result.lostReplies >= 2 || dice.chance(0.4)) return reply;
      result.lostReplies++;
      response.writeHead(504).end("Gateway Timeout");
      return undefined;
    };
    result.outcomes.push(await up(stack));
  }
  relay.intercept = undefined;
  if (result.outcomes.at(-1)!.code !== 0) result.outcomes.push(await up(stack));
  delete stack.env.ZABBIX_ADOPT;
  return result;
}
