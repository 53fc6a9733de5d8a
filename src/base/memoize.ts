/** A memo this large is meant for all of a site's names, and would keep those that have gone for long. */
const LARGE = 10_000;

let era = 0;

/** Has each large memo start afresh when it is next asked something new. */
export function ageMemos(): void {
  era += 1;
}

/** Remembers the answers of a pure function. It forgets them all at `capacity`, so that memory stays level. */
export function memoize<Value, Key extends string | number = string>(
  capacity: number,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const answers = new Map<Key, Value>();
  // The same question often comes several times in a row, and looking in a large map is slow.
  let lastKey: Key | undefined;
  let answer: Value | undefined;
  let begun = era;
  return (key) => {
    if (key === lastKey && answer !== undefined) return answer;
    let found = answers.get(key);
    if (found === undefined) {
      found = compute(key);
      if (answers.size >= capacity || (begun !== era && capacity >= LARGE)) answers.clear();
      begun = era;
      answers.set(key, found);
    }
    lastKey = key;
    answer = found;
    return found;
  };
}
