import { getErrorMessage, isRecord } from "hookwiki/util";

const LONGEST_REASON = 400;

function explain(error: unknown): string {
  const message = getErrorMessage(error);
  const cause = error instanceof Error ? error.cause : undefined;
  if (isRecord(error) && error.code === "OAUTH_JWT_TIMESTAMP_CHECK_FAILED")
    return `${message}; check the server's clock`;
  if (cause instanceof Response) return `${message}: HTTP ${cause.status}`;
  // `fetch` says only "fetch failed", and keeps a refused connection or a bad certificate in the cause.
  if (cause instanceof Error)
    return `${message}: ${cause.message || ("code" in cause ? cause.code : undefined)}`;
  // An OAuth error is in the body of a reply, or in its WWW-Authenticate header.
  const reply: unknown = Array.isArray(cause) ? cause[0]?.parameters : cause;
  return isRecord(reply) && reply.error ? describeOAuthError(reply.error, reply.error_description) : message;
}

export function describeOAuthError(code: unknown, description: unknown): string {
  return description ? `${description} (${code})` : String(code);
}

/** Returns one line for the visitor and the log. It hides the `secrets`, which a provider's message may quote. */
export function describeFailure(error: unknown, secrets: readonly string[]): string {
  return secrets
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((text, secret) => text.replaceAll(secret, "…"), explain(error))
    .replace(/\s+/g, " ")
    .slice(0, LONGEST_REASON);
}
