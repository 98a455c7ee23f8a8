// One build of the site in the current folder, with a stopwatch around the planner.
const fs = require('node:fs');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const webpack = require('webpack');
const planner = require('../../dist/plan');

const measured = { sizing: 0, planning: 0 };
const { planBundles } = planner;
planner.planBundles = (site, request) => {
  const start = performance.now();
  site.sizes();
  const sized = performance.now();
  const plan = planBundles(site, request);
  measured.sizing += sized - start;
  measured.planning += performance.now() - sized;
  Object.assign(measured, { modules: site.modules.length, bundles: plan.bundles.length });
  return plan;
};

webpack(
  {
    mode: 'production',
    entry: JSON.parse(fs.readFileSync('entry.json', 'utf8')),
    optimization: { minimize: false },
    performance: false,
    plugins: [new CoreLibraryPlugin()],
  },
  (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
    console.log(JSON.stringify({ ...measured, building: stats.endTime - stats.startTime }));
  },
);
