import { expect, type Page, test } from "@playwright/test";

const open = (page: Page, formula: string) => page.goto(`/#${new URLSearchParams({ f: formula })}`);
const box = (page: Page) => page.getByRole("textbox", { name: "Formula" });
const picture = (page: Page) =>
  page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());

test("type, complete and reload, with nothing from elsewhere", async ({ page, baseURL }) => {
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url()));
  await page.goto("/");
  await box(page).press("ControlOrMeta+a");
  await page.keyboard.type("𝑎*sq");
  await expect(page.getByRole("option", { name: /sqrt/, selected: true })).toBeVisible();
  // The list ignores keys for a moment after it opens.
  await page.waitForTimeout(300);
  await page.keyboard.press("Tab");
  await page.keyboard.type("(x");
  await expect(page.locator("#call")).toContainText("argument 1");
  await page.keyboard.type(")");
  await page.reload();
  await expect(page.locator("#box .function")).toHaveText("sqrt");
  await expect(page.locator("#rust")).toContainText('expr!("𝑎*sqrt(x)")');
  await expect(page.locator("#slope annotation")).toContainText("\\frac");
  expect(addresses.filter((address) => !address.startsWith(String(baseURL)))).toEqual([]);
});

test("every mistake and warning is underlined", async ({ page }) => {
  await open(page, "sinn(x) + 200*15%-3 * cso(x)");
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["sinn", "cso"]);
  await expect(page.locator(".cm-lintRange-warning").first()).toBeVisible();
});

test("step forward and back, and slide, by keyboard", async ({ page }) => {
  await open(page, "a + 2 * x");
  await page.getByRole("button", { name: "Forward" }).press("Enter");
  await expect(page.locator("#yard dd")).toHaveText(["a + 2 * x", "+", "a"]);
  await page.getByRole("button", { name: "Back" }).press("Enter");
  await expect(page.locator("#yard mark")).toHaveText("a");
  await page.getByRole("slider", { name: "Step" }).press("End");
  await expect(page.locator("#yard kbd")).toHaveText(["3"]);
  const before = await picture(page);
  await page.getByRole("slider", { name: "a", exact: true }).press("End");
  await expect(page.locator("#yard kbd")).toHaveText(["7"]);
  await expect.poll(() => picture(page)).not.toBe(before);
});

test("each example fits a phone, and a system has a curve for each output", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto("/");
  for (const name of ["Wave packet", "Textbook", "Series", "Cases", "System"]) {
    await page.getByRole("button", { name }).click();
    await expect(page.locator("#problems li, .katex-error")).toHaveCount(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  await expect(page.locator(".u-label")).toContainText(["left", "right", "both", "slope of both"]);
});

test("markup stays text", async ({ page }) => {
  const name = "<img src=x onerror=alert(1)>\\href{x}{y}";
  await open(page, `x * \`${name}\``);
  await expect(page.locator("#sliders span")).toHaveText(name);
  await expect(page.locator("main img[onerror], main a, .katex-error")).toHaveCount(0);
});

test("a huge formula gets the limit's message", async ({ page }) => {
  for (const text of ["x + ".repeat(100_000), "sum(x^k for k in 0..1000000000)"]) {
    await open(page, text);
    await expect(page.locator("#problems")).toContainText(
      text.length > 4000 ? /4,?000/ : /20,?000/,
    );
  }
});
