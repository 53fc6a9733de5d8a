/** Signals a child that was started with `detached`, and whatever it has started. */
export function signalGroup(id: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (id) process.kill(-id, signal);
  } catch {
    // The process group has already exited.
  }
}
