/** When there are more patches than this, they are merged into a new base. */
const MAX_PATCHES = 500;

/**
 * An immutable map that shares most of its entries with the map that it was made from.
 * Copying a plain map instead would add about 8 ms to a 40 ms save among 25,000 pages (1 ms on docwiki).
 */
export class PatchedMap<Key, Value extends object> implements ReadonlyMap<Key, Value> {
  /** A patch of `undefined` removes its key. */
  constructor(
    private readonly base: ReadonlyMap<Key, Value> = new Map(),
    private readonly patches: ReadonlyMap<Key, Value | undefined> = new Map(),
    readonly size = base.size,
  ) {}

  with(changes: ReadonlyMap<Key, Value | undefined>): PatchedMap<Key, Value> {
    if (this.patches.size + changes.size > MAX_PATCHES) {
      const flat = new Map(this.base);
      for (const patches of [this.patches, changes]) {
        for (const [key, value] of patches) {
          if (value) flat.set(key, value);
          else flat.delete(key);
        }
      }
      return new PatchedMap(flat);
    }
    let { size } = this;
    for (const [key, value] of changes) size += Number(value !== undefined) - Number(this.has(key));
    return new PatchedMap(this.base, new Map([...this.patches, ...changes]), size);
  }

  get(key: Key): Value | undefined {
    return this.patches.has(key) ? this.patches.get(key) : this.base.get(key);
  }

  has(key: Key): boolean {
    return this.get(key) !== undefined;
  }

  *entries(): MapIterator<[Key, Value]> {
    for (const entry of this.base) if (!this.patches.has(entry[0])) yield entry;
    for (const [key, value] of this.patches) if (value) yield [key, value];
  }

  *keys(): MapIterator<Key> {
    for (const [key] of this) yield key;
  }

  *values(): MapIterator<Value> {
    for (const [, value] of this) yield value;
  }

  [Symbol.iterator](): MapIterator<[Key, Value]> {
    return this.patches.size === 0 ? this.base.entries() : this.entries();
  }

  forEach(visit: (value: Value, key: Key, map: ReadonlyMap<Key, Value>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }
}
