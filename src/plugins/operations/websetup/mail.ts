import { CORE, type Variables, type WebRequest, WikiError } from "hookwiki";
import { getErrorMessage, SERVER } from "hookwiki/util";

const TEST_EMAILS = { id: "websetup.mail", max: 10, minutes: 15 };

/** Returns the account's confirmed address, or else `adminemail`, which is trusted because the operator set it. */
function getRecipient({ wiki, account }: WebRequest): string {
  return account?.email ?? wiki.settings.get(SERVER.adminemail);
}

export function buildMailVariables(request: WebRequest): Variables {
  const { mail, settings } = request.wiki;
  if (!mail)
    return {
      mail_example: [SERVER.adminemail, SERVER.smtp_url]
        .map(({ key, example }) => `${key}: ${example}`)
        .join("\n"),
    };
  // Show only the host, because the URL may contain a password.
  const host = new URL(settings.get(SERVER.smtp_url)).hostname;
  return { mail_host: host, mail_from: settings.get(SERVER.adminemail), mail_to: getRecipient(request) };
}

/** Returns the notice to show. Throws the mail server's reason if it does not take the email. */
export async function sendTestEmail(request: WebRequest): Promise<string> {
  const { wiki, site, actor } = request;
  if (!wiki.mail) throw new WikiError("Mail is not set up.");
  wiki.throttle(TEST_EMAILS, actor.user ?? "");
  const values = { wiki: site.setting(CORE.wikiname), to: getRecipient(request) };
  try {
    await wiki.mail.sendNow({
      to: values.to,
      subject: site.t("A test from {wiki}", values),
      text: site.t("This is the test email that was asked for on the setup page of {wiki}.", values),
    });
  } catch (error) {
    throw new WikiError("The test email was not sent: {reason}", { reason: getErrorMessage(error) });
  }
  return site.t("The mail server has taken a test email for {to}.", values);
}
