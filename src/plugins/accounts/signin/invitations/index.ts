import { definePlugin } from "hookwiki";
import { invitation } from "./accept.ts";
import { invite } from "./invite.ts";

export const invitations = definePlugin({
  id: "invitations",
  description: "Links with which one person can join, even while registration is closed.",
  enabled: "default",
  actions: { invite, invitation },
});
