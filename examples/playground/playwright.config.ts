import { defineConfig } from "@playwright/test";

const PORT = "8731";
const baseURL = `http://127.0.0.1:${PORT}/`;

export default defineConfig({
  testDir: "tests",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: { baseURL, launchOptions: { executablePath: process.env.CHROMIUM } },
  webServer: { command: "npm run serve", url: baseURL, env: { PORT }, stderr: "ignore" },
});
