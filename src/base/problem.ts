/** An error or warning about a page or a setup file, as commands and `compile` report it. */
export interface Problem {
  readonly file: string;
  /** Undefined if the problem concerns the whole file. */
  readonly line?: number | undefined;
  readonly message: string;
  /** `strict` marks a problem that fails only `check` and `--strict`, such as a broken link. */
  readonly kind: "error" | "warning" | "strict";
}
