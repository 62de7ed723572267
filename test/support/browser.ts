import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)));

export const BROWSER_PATH = process.env.SLUICE_TEST_BROWSER ?? onPath.find((path) => existsSync(path));

export const launchBrowser = () =>
  chromium.launch({ executablePath: BROWSER_PATH, args: ['--disable-gpu', '--disable-quic'] });

/** A signed-in page. `problems` collects script errors, policy violations and requests to other hosts. */
export async function openConsole(browser, url, key, options = {}) {
  const page = await (
    await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options })
  ).newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy|Trusted/.test(message.text()) && problems.push(message.text()),
  );
  page.on(
    'request',
    (request) =>
      request.url().startsWith('http') && !request.url().startsWith(url) && problems.push(request.url()),
  );
  await page.goto(url);
  await page.getByLabel('Key').fill(key);
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.getByRole('navigation').waitFor();
  return {
    page,
    problems,
    go: (name) => page.getByRole('navigation').getByRole('link', { name }).click(),
    press: (name) => page.getByRole('button', { name }).click(),
    sees: (text) => page.getByText(text).first().waitFor(),
  };
}
