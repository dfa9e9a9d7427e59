/** The provider reads this many objects of a kind, or this much of their text, in one call. Larger exports cost more each. */
const chunkLimits = { names: 100, characters: 400_000 };

interface Chunk {
  names: string[];
  characters: number;
  next?: Chunk;
}

/** Sorts the objects of a program into the chunks in which the provider reads them. */
export class ReadAhead {
  readonly #lastChunks = new Map<string, Chunk>();

  /** The result gives the object's chunk and the next, which is read while the engine works through the first. */
  add(kind: string, name: string, characters: number): () => string[][] {
    let chunk = this.#lastChunks.get(kind);
    if (!chunk || chunk.names.length >= chunkLimits.names || chunk.characters >= chunkLimits.characters) {
      const next: Chunk = { names: [], characters: 0 };
      if (chunk) chunk.next = next;
      this.#lastChunks.set(kind, next);
      chunk = next;
    }
    chunk.names.push(name);
    chunk.characters += characters;
    return () => [chunk, chunk.next].flatMap((it) => (it ? [it.names] : []));
  }
}
