// One build of the site in the current folder, with a stopwatch around the planner.
const fs = require('node:fs');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const webpack = require('webpack');
const sizes = require('../../dist/bundler/webpack/graph/sizes');
const planner = require('../../dist/plan');

const measured = { sizing: 0, planning: 0 };
const { estimateSizes } = sizes;
sizes.estimateSizes = (...given) => {
  const start = performance.now();
  const estimates = estimateSizes(...given);
  // The report asks again, for modules that the planner does not weigh.
  measured.sizing ||= performance.now() - start;
  return estimates;
};
const { planBundles } = planner;
planner.planBundles = (site, request) => {
  const start = performance.now();
  const plan = planBundles(site, request);
  measured.planning += performance.now() - start;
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
