/** Remembers the answers of a pure function. It forgets them all at `capacity`, so that memory stays level. */
export function memoize<Value, Key extends string | number = string>(
  capacity: number,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const answers = new Map<Key, Value>();
  // The same question often comes several times in a row, and looking in a large map is slow.
  let lastKey: Key | undefined;
  let answer: Value | undefined;
  return (key) => {
    if (key === lastKey && answer !== undefined) return answer;
    let found = answers.get(key);
    if (found === undefined) {
      found = compute(key);
      if (answers.size >= capacity) answers.clear();
      answers.set(key, found);
    }
    lastKey = key;
    answer = found;
    return found;
  };
}
