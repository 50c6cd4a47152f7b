import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { ROOT } from '../support/parts.ts';

// The modules are those that electron-builder itself loads.
const builderRequire = createRequire(createRequire(import.meta.url).resolve('electron-builder'));

test("electron-builder gives the AppImage's desktop entry no --no-sandbox", async () => {
  // Its modules import each other in a circle, which only this order resolves.
  builderRequire('app-builder-lib');
  const { getConfig } = builderRequire('app-builder-lib/out/util/config/config');
  const { default: AppImageTarget } = builderRequire('app-builder-lib/out/targets/appimage/AppImageTarget');
  const config = await getConfig(ROOT, null, null);
  const packager = { config, platformSpecificBuildOptions: config.linux, appInfo: {} };
  const helper = { computeDesktopEntry: (_options, command) => command };
  expect(await new AppImageTarget('appImage', packager, helper, '').desktopEntry.value).toBe('AppRun %U');
});
