// Runs the forms that add or use a passkey: asks the server for options, asks the browser for a credential, and
// sends the form with it.
import { startAuthentication, startRegistration } from "@simplewebauthn/browser";

async function fetchCredential(form: HTMLFormElement, button: HTMLButtonElement): Promise<string> {
  const body = new URLSearchParams({ options: "1", [button.name]: button.value });
  for (const [name, value] of new FormData(form)) body.set(name, String(value));
  const response = await fetch(form.action, {
    method: "POST",
    body,
    headers: { accept: "application/json" },
  });
  // The form is still submitted, so that the server shows why it refuses.
  if (!response.ok) return "";
  const optionsJSON = await response.json();
  const start = "user" in optionsJSON ? startRegistration : startAuthentication;
  return JSON.stringify(await start({ optionsJSON }));
}

function handlePasskeyForm(form: HTMLFormElement, field: HTMLInputElement, button: HTMLButtonElement): void {
  const failure = form.querySelector("[data-passkey-failure]");
  // Enter in a field also clicks the button.
  button.addEventListener("click", async (event) => {
    event.preventDefault();
    field.value = "";
    failure?.toggleAttribute("hidden", true);
    try {
      field.value = await fetchCredential(form, button);
      form.requestSubmit(button);
    } catch {
      failure?.toggleAttribute("hidden", false);
    }
  });
}

for (const field of document.querySelectorAll<HTMLInputElement>("form input[name=credential]")) {
  const button = field.form?.querySelector("button");
  if (field.form && button) handlePasskeyForm(field.form, field, button);
}
