import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/setup.ts",
    maxWorkers: "100%",
    // Test files then share loaded and optimised code. None of them changes a module's state.
    isolate: false,
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
