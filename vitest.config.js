import { defineConfig } from 'vitest/config';

// Tests run the built package as Node loads it: worker threads cannot load TypeScript.
const shared = { server: { deps: { external: [/\/dist\//] } }, setupFiles: ['test/support/seed.js'] };

function suite(name, minutes) {
  const timeout = minutes * 60_000;
  return {
    test: { ...shared, name, include: [`test/${name}/**/*.test.js`], testTimeout: timeout, hookTimeout: timeout },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/{corpus,interop,services,package}/**'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      suite('corpus', 5),
      suite('interop', 15),
      suite('services', 15),
      suite('package', 15),
    ],
  },
});
