import { createHash, randomBytes, timingSafeEqual } from "node:crypto";

/** Returns 24 random bytes as text that is safe in a URL. */
export function newSecret(): string {
  return randomBytes(24).toString("base64url");
}

/** Returns the hash that is stored instead of a random secret, so that a leaked database gives no access. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("base64url");
}

/** Compares two secrets in constant time, so that timing does not reveal where they differ. */
export function isSameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(a)), Buffer.from(hashSecret(b)));
}
