import { inParts } from "../../api/merge";

const sideBySide = 2;

/** Reads a list in chunks, two at a time, and counts them off on the standard error. The results keep their order. */
export async function inChunks<Entry, Result>(
  what: string,
  list: Entry[],
  size: number,
  read: (chunk: Entry[]) => Promise<Result[]>,
): Promise<Result[]> {
  const results: Result[][] = [];
  let next = 0;
  let done = 0;
  let hasFailed = false;
  const work = async (): Promise<void> => {
    while (!hasFailed && next * size < list.length) {
      const index = next++;
      const chunk = list.slice(index * size, (index + 1) * size);
      results[index] = await inParts(chunk, read).catch((error: unknown) => {
        hasFailed = true;
        throw error;
      });
      done += chunk.length;
      const end = process.stderr.isTTY && done < list.length ? "\r" : "\n";
      process.stderr.write(`${what}: ${done} of ${list.length}${end}`);
    }
  };
  await Promise.all(Array.from({ length: sideBySide }, work));
  return results.flat();
}
