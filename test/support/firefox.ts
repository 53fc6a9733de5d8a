// Drives an installed Firefox over WebDriver BiDi. Playwright needs a build of its own, or commands that the ESR lacks.
import puppeteer from "puppeteer-core";
import { findProgram } from "./chromium.ts";

/** Firefox makes no requests of its own, and can look up no host. */
const PREFERENCES = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "app.update.disabledForTesting": true,
  "app.normandy.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
  "dom.push.connection.enabled": false,
  "media.gmp-manager.updateEnabled": false,
};

export function launchFirefox() {
  const executablePath =
    process.env.HOOKWIKI_FIREFOX ||
    findProgram(["firefox-esr", "firefox"], "/Applications/Firefox.app/Contents/MacOS/firefox");
  if (!executablePath)
    throw new Error("These tests need Firefox: put it on the PATH, or name it in HOOKWIKI_FIREFOX.");
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    extraPrefsFirefox: PREFERENCES,
    timeout: 120_000,
    // A release of Firefox ignores `services.settings.server` without this.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
  });
}
