import { randomUUID } from "node:crypto";
import { lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";

/** A token has 64 characters; what is much longer is not worth reading. */
const largest = 1024;

export interface TokenFile {
  /** Empty for a link, a folder and whatever else cannot hold a token. */
  value: string;
  isPrivate: boolean;
}

function guarded<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new Refusal(`storeAt: ${quote(path)} cannot be used (${code}). Choose another path.`);
  }
}

export const readTokenFile = (path: string): TokenFile | undefined =>
  guarded(path, () => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return (
      stats && {
        value: stats.isFile() && stats.size <= largest ? readFileSync(path, "utf8").trim() : "",
        isPrivate: process.platform === "win32" || (stats.mode & 0o077) === 0,
      }
    );
  });

/** No reader sees half a value, and no other user sees any. */
export const writeTokenFile = (path: string, value: string): void =>
  guarded(path, () => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const draft = `${path}.${randomUUID()}`;
    writeFileSync(draft, value, { mode: 0o600, flag: "wx" });
    renameSync(draft, path);
  });
