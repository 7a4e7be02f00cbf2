// The page as a person uses it: by typing and clicking, on a desktop and on a phone.

import { expect, type Locator, type Page, test } from "@playwright/test";

const box = (page: Page): Locator => page.locator(".cm-content");
const button = (page: Page, name: string): Locator =>
  page.getByRole("button", { name, exact: true });
const field = (page: Page, name: string): Locator =>
  page.getByRole("textbox", { name, exact: true });

async function type(page: Page, text: string): Promise<void> {
  await box(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type(text);
}

async function enter(page: Page, name: string, text: string): Promise<void> {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

async function plot(page: Page, text: string): Promise<string> {
  await type(page, text);
  await expect(page.locator("#rust")).toContainText(`"${text}"`);
  return (await page.locator("#plot .curve").getAttribute("d")) ?? "";
}

for (const width of [1280, 360]) {
  test.describe(`${width} pixels wide`, () => {
    test.use({
      viewport: { width, height: 800 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    test.beforeEach(({ page }) => page.goto("/"));

    test("a completion is taken only once chosen, and Tab leaves", async ({ page }) => {
      await box(page).press("ControlOrMeta+z");
      await expect(box(page)).toContainText("omega");
      await type(page, "a*x^2 + b*x + c");
      await expect(page.getByRole("option", { name: /^cos/ }).first()).toBeVisible();
      await page.keyboard.press("Enter");
      await expect(page.locator(".cm-line")).toHaveText(["a*x^2 + b*x + c", ""]);
      await expect(page.locator("#axis")).toHaveValue("x");
      await page.keyboard.type("+ sq");
      await page.getByRole("option", { name: /^sqrt/ }).click();
      await page.keyboard.type("(x");
      await expect(page.locator("#call")).toContainText("sqrt(x), argument 1");
      await page.keyboard.type(") + s");
      await page.keyboard.press("Tab");
      await expect(page.locator("#formula")).toBeFocused();
    });

    test("mistakes, limits and markup", async ({ page }) => {
      await button(page, "Mistakes").click();
      await expect(page.locator(".cm-lintRange-error")).toHaveText(["sinn", "%", "cso"]);
      await box(page).fill(`${"x^".repeat(150)}2`);
      await expect(page.locator("#formula")).toContainText("more than 24 levels");
      for (const text of ["x + ".repeat(2000), "sum(x^k for k in 0..1000000000)"]) {
        await box(page).fill(text);
        await expect(page.locator("#problems")).toContainText(
          text.length > 4000 ? "4000" : "20000",
        );
        await expect(page.locator("#problems")).not.toContainText("Parser");
      }
      const name = "<img src=x onerror=alert(1)>\\href{x}{y}";
      await box(page).fill(`x * \`${name}\``);
      await expect(page.locator("#sliders span")).toHaveText(["x", name]);
      await expect(page.locator("main img[onerror], main a, .katex-error")).toHaveCount(0);
    });

    test("lines break at poles and jumps, and the scale suits the values", async ({ page }) => {
      for (const [text, pieces] of [
        ["tan(x)", 5],
        ["1/x", 2],
        ["floor(x/2)", 6],
        ["sin(50x)", 1],
      ] as const) {
        expect((await plot(page, text)).split("M").length - 1, text).toBe(pieces);
      }
      const heights = (await plot(page, "sin(50 x)"))
        .split("L")
        .map((point) => Number(point.split(" ")[1]));
      const middle = (Math.min(...heights) + Math.max(...heights)) / 2;
      expect(
        heights.filter((y, at) => y < middle && heights[at - 1] >= middle).length,
      ).toBeGreaterThanOrEqual(79);
      await plot(page, "sqrt(x)");
      expect(Number(await field(page, "Top edge").inputValue())).toBeLessThan(4);
      await plot(page, "1e-9 * x");
      await expect(page.locator("#plot .level").last()).toHaveText(/^\de-9$/);
    });

    test("the view and the sliders are typed, kept and restored", async ({ page }) => {
      await type(page, "a * t");
      await enter(page, "Right edge", "5 * 19");
      await enter(page, "Value of a", "250");
      await page.locator("#plot").press("ArrowRight");
      await expect(field(page, "Left edge")).toHaveValue("5");
      await type(page, "t * a + 1");
      await page.locator("#axis").selectOption("a");
      await expect(page).toHaveURL(/axis=a/);
      await page.reload();
      await button(page, "Series").click();
      await expect(field(page, "Left edge")).toHaveValue("-5");
      await page.goBack();
      await expect(box(page)).toHaveText("t * a + 1");
      await expect(page.locator("#axis")).toHaveValue("a");
      await expect(field(page, "Right edge")).toHaveValue("105");
      await page.getByRole("slider", { name: "Step" }).press("End");
      await expect(page.locator("#yard")).toContainText("t = 1, a = 250");
      await expect(page.locator("#yard kbd")).toHaveText(["251"]);
      await button(page, "Zoom out").click();
      await expect(field(page, "Right edge")).toHaveValue("155");
      await page.locator("#plot").dragTo(page.locator("#plot"), {
        sourcePosition: { x: 200, y: 90 },
        targetPosition: { x: 100, y: 90 },
      });
      await expect(field(page, "Right edge")).not.toHaveValue("155");
    });

    test("a rule runs on its input as both are typed", async ({ page }) => {
      await button(page, "Rules").click();
      await expect(page.locator("#result")).toHaveText("true");
      await type(page, "n % 7");
      await field(page, "JSON input").fill('{"n": 18446744073709551615}');
      await expect(page.locator("#result")).toHaveText("1");
      await field(page, "JSON input").fill('{"n": "seven"}');
      await expect(page.locator("#result")).toHaveText("at `%`: expected a number, got text");
      await field(page, "JSON input").fill('{"n": ');
      await expect(page.locator("#result")).toContainText("not JSON");
    });

    test("each example fits, and Copy says that it worked", async ({ page }) => {
      for (const name of [
        "Wave packet",
        "Textbook",
        "Series",
        "Cases",
        "Bits",
        "Table",
        "System",
      ]) {
        await button(page, name).click();
        await expect(page.locator("#problems li, .katex-error")).toHaveCount(0);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      }
      await expect(page.locator("#plot .curve")).toHaveCount(3);
      await page.locator("#form").selectOption("#[formula]");
      await button(page, "Copy").click();
      await expect(page.locator("#copied")).toHaveText("Copied.");
      expect(await page.evaluate(() => navigator.clipboard.readText())).toContain("-> [f64; 3];");
    });
  });
}

test("nothing comes from elsewhere, and a failed load says so", async ({ page, baseURL }) => {
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url()));
  await page.goto("/");
  await expect(page.locator("#slope annotation")).toContainText("\\frac");
  expect(addresses.filter((address) => !address.startsWith(String(baseURL)))).toEqual([]);
  await page.route("**/*.wasm", (route) => route.abort());
  await page.reload();
  await expect(page.locator("#status")).toContainText("could not be loaded");
});
