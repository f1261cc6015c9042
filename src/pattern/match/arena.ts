const CHUNK_WORDS = 1 << 16;
const CHUNKS_KEPT = 16;

/**
 * Scratch words, handed out in order and taken back all at once. A typed array for each set costs
 * more than filling it.
 */
export class Arena {
  /** The chunk that holds what `take` last gave. */
  words: Int32Array = new Int32Array(0);
  private readonly chunks: Int32Array[] = [];
  private chunksUsed = 0;
  private used = 0;

  /** The start of so many words, which hold whatever was left in them. */
  take(count: number): number {
    if (this.used + count > this.words.length) {
      const kept = this.chunks[this.chunksUsed];
      this.words =
        kept && kept.length >= count ? kept : new Int32Array(Math.max(count, CHUNK_WORDS));
      if (this.chunksUsed < CHUNKS_KEPT && count <= CHUNK_WORDS)
        this.chunks[this.chunksUsed++] = this.words;
      this.used = 0;
    }
    this.used += count;
    return this.used - count;
  }

  /** Returns the end of what `take` last gave. */
  giveBack(count: number): void {
    this.used -= count;
  }

  reset(): void {
    this.words = this.chunks[0] ?? this.words;
    this.chunksUsed = Math.min(1, this.chunks.length);
    this.used = 0;
  }
}
