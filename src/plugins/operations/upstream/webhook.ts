import { createHmac } from "node:crypto";
import type { RawRequest } from "hookwiki";
import { isSameSecret } from "hookwiki/util";

type Header = RawRequest["header"];

/** A call whose timestamp is further than this from now is refused, because it may be a replay. */
const TOLERANCE_SECONDS = 5 * 60;

/** GitHub, Gitea, Forgejo, Gogs and Bitbucket sign the body, each in a header of its own. */
function hasBodySignature(secret: string, body: Buffer, header: Header): boolean {
  const signature = createHmac("sha256", secret).update(body).digest("hex");
  const expected = {
    "x-hub-signature-256": `sha256=${signature}`,
    "x-hub-signature": `sha256=${signature}`,
    "x-gitea-signature": signature,
    "x-forgejo-signature": signature,
    "x-gogs-signature": signature,
  };
  return Object.entries(expected).some(([name, value]) => isSameSecret(header(name) ?? "", value));
}

/** The Standard Webhooks scheme, which GitLab uses with a signing token. The token is `whsec_` and a key in base64. */
function hasStandardSignature(secret: string, body: Buffer, header: Header): boolean {
  const [id, timestamp] = [header("webhook-id"), header("webhook-timestamp")];
  const isRecent = Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS;
  // Require valid base64: Node ignores invalid characters, so another secret could decode to a short or empty key.
  const [, key] = /^whsec_([A-Za-z0-9+/]{2,}={0,2})$/.exec(secret) ?? [];
  if (!id || !isRecent || key === undefined) return false;
  const hmac = createHmac("sha256", Buffer.from(key, "base64"));
  const expected = `v1,${hmac.update(`${id}.${timestamp}.`).update(body).digest("base64")}`;
  return (header("webhook-signature") ?? "").split(" ").some((given) => isSameSecret(given, expected));
}

export function isSigned(secret: string, body: Buffer, header: Header): boolean {
  if (secret === "") return false;
  return (
    hasBodySignature(secret, body, header) ||
    hasStandardSignature(secret, body, header) ||
    // GitLab's older “secret token” is sent as it is.
    isSameSecret(header("x-gitlab-token") ?? "", secret)
  );
}
