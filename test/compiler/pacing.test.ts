import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { stepThrough } from "../../src/compiler/pacing.ts";

const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

test("readers who queue up during a long step are all let in before many more steps", async () => {
  const READERS = 12;
  let [steps, accepted] = [0, 0];
  const server = createServer((socket) => {
    accepted++;
    block(1);
    socket.destroy();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  for (let reader = 0; reader < READERS; reader++) connect(server.address().port, "127.0.0.1").resume();

  function* untilAllAreIn() {
    while (accepted < READERS) yield;
  }
  await stepThrough(untilAllAreIn(), () => {
    steps++;
    block(10);
  });
  expect(steps).toBeLessThan(READERS / 2);
});
