/** A cache of this capacity rarely fills up, so it would keep the names of deleted pages for a long time. */
const LARGE_CAPACITY = 10_000;

let generation = 0;

/**
 * Makes each large cache clear itself at its next miss. This limits a server's memory, since every commit adds
 * new names.
 */
export function ageMemos(): void {
  generation += 1;
}

/** Caches the results of a pure function. The cache is cleared at `capacity`, so that memory stays level. */
export function memoize<Value, Key extends string | number = string>(
  capacity: number,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const results = new Map<Key, Value>();
  let cacheGeneration = generation;
  return (key) => {
    let found = results.get(key);
    if (found === undefined) {
      found = compute(key);
      if (results.size >= capacity || (cacheGeneration !== generation && capacity >= LARGE_CAPACITY))
        results.clear();
      cacheGeneration = generation;
      results.set(key, found);
    }
    return found;
  };
}
