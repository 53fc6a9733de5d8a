/** Remembers the answers of a pure function. It forgets them all at `capacity`, so that memory stays level. */
export function memoize<Value, Key extends string | number = string>(
  capacity: number,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const answers = new Map<Key, Value>();
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined) {
      answer = compute(key);
      if (answers.size >= capacity) answers.clear();
      answers.set(key, answer);
    }
    return answer;
  };
}
