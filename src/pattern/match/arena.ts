const CHUNK_WORDS = 1 << 16;
const CHUNKS_KEPT = 16;

/**
 * Scratch memory for sets of positions, handed out in order and taken back all at once. Making a
 * typed array for each set would cost more than filling it.
 */
export class Arena {
  /** The array into which the last result of `take` points. */
  words: Int32Array = new Int32Array(0);
  private readonly chunks: Int32Array[] = [];
  private chunksUsed = 0;
  private used = 0;

  /** Reserves `count` words, without clearing them, and returns the index of the first. */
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

  /** Frees the last `count` words that `take` reserved. */
  giveBack(count: number): void {
    this.used -= count;
  }

  reset(): void {
    this.words = this.chunks[0] ?? this.words;
    this.chunksUsed = Math.min(1, this.chunks.length);
    this.used = 0;
  }
}
