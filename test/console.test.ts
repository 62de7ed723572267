import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BROWSER_PATH, launchBrowser, openConsole } from './support/browser.js';
import { startScriptedServer } from './support/start-scripted-server.js';

const MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script><b>bold</b>';

describe.skipIf(!BROWSER_PATH)('the console (needs Chromium)', { timeout: 120_000 }, () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  it('goes from a blocked message through appeal to overturn, and markup stays text', async () => {
    const server = await startScriptedServer({ policy: { blocked_terms: ['marmalade'] } });
    const admin = await openConsole(browser, server.url, await server.newKey('admin'));
    await admin.page.getByLabel('Text').fill(`marmalade ${MARKUP}`);
    await admin.press('Screen');
    expect(await admin.page.locator('mark').textContent()).toBe('marmalade');
    expect(await admin.page.locator('.content').textContent()).toBe(`marmalade ${MARKUP}`);
    await admin.go('Decisions');
    await admin.page.locator('td a').first().click();
    await admin.page.getByLabel('What the user says').fill(MARKUP);
    await admin.press('File an appeal');
    await admin.sees('The appeal is pending.');

    const { page, go, sees, problems } = await openConsole(
      browser,
      server.url,
      await server.newKey('reviewer'),
    );
    expect(await page.getByRole('navigation').getByRole('link').allTextContents()).toEqual([
      'Review',
      'Appeals',
    ]);
    await go('Appeals');
    await sees('Decisions that users contest');
    await page.keyboard.press('n');
    await sees('The content is hidden');
    expect(await page.content()).not.toContain('marmalade');
    await page.keyboard.press('v');
    await sees('Seen today: 1 of 300');
    expect(await page.getByText(MARKUP).count()).toBeGreaterThanOrEqual(2);
    expect(await page.locator('main img, main script, main b').count()).toBe(0);
    await page.keyboard.press('a');
    await page.keyboard.type('Only jam.');
    await page.keyboard.press('Enter');
    await sees('No open appeals.');
    await page.getByLabel('Status').selectOption('resolved');
    await sees('overturned');

    await admin.go('Audit');
    await admin.press('Verify the chain');
    await admin.sees('The record is intact');
    expect([...problems, ...admin.problems]).toEqual([]);
    expect((await server.call('GET', '/')).headers.get('content-security-policy')).not.toContain('unsafe');
  });

  it('checks a policy as it is typed, and releases it and rolls it back', async () => {
    const server = await startScriptedServer();
    const { page, go, press, sees, problems } = await openConsole(browser, server.url, server.key);
    await go('Policies');
    await page.getByLabel('Policy, in YAML').fill('extends: default\nblocked_term: [jam]');
    await sees('line 2: blocked_term: unknown field');
    await page.getByLabel('Policy, in YAML').fill('deadline: {base_ms: 60000}\nblocked_terms: [jam]');
    await sees('Valid, and within');
    for (const step of ['Save draft', 'Run the gate', 'Approve', 'Start shadow', 'Start canary', 'Go live'])
      await press(step);
    await sees('Live: v1');
    expect((await server.moderate('jam')).action).toBe('block');
    await press('Roll back');
    await sees('Live: default-');
    await go('Dashboard');
    await sees('blocked term');
    expect(problems).toEqual([]);
  });

  it('shows a picture blurred until it is asked for', async () => {
    const server = await startScriptedServer();
    const picture = await sharp({ create: { width: 64, height: 64, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    const url = `data:image/png;base64,${picture.toString('base64')}`;
    await server.moderate([
      { type: 'text', text: 'hate=0.5' },
      { type: 'image_url', image_url: { url } },
    ]);
    const { page, press } = await openConsole(browser, server.url, await server.newKey('reviewer'));
    await press('Next case');
    await press('Show content');
    const filter = () =>
      page.getByAltText('The medium under review').evaluate((image) => getComputedStyle(image).filter);
    expect(await filter()).toContain('blur');
    await press('Unblur media');
    expect(await filter()).toBe('none');
  });
});
