/** Puts the report in webpack's stats, as `coreLibrary`. */
import type { Compilation } from 'webpack';
import { LATE } from '../../bundler/webpack/stages';
import type { Policy } from '../../pipeline/policy';
import { toText } from '../../report/formats/terminal';
import type { Report } from '../../report/model/types';
import { PLUGIN_NAME } from '../../shared/plugin-name';

const FIELD = 'coreLibrary';

export function addToStats(
  compilation: Compilation,
  { isProduction }: Policy,
  reportOf: () => Report | undefined,
): void {
  const { statsNormalize, statsFactory, statsPrinter } = compilation.hooks;
  // After webpack has applied the preset and its own defaults.
  statsNormalize.tap(LATE, (options, { forToString }) => {
    const isDetailed = options.logging === 'log' || options.logging === 'verbose';
    // Plugins ask for the stats of each rebuild, and a developer should not wait for the report.

    options[FIELD] ??= options.all ?? (forToString ? isDetailed : isProduction);
  });

  statsFactory.tap(PLUGIN_NAME, (factory, options) => {
    if (!options[FIELD]) return;
    factory.hooks.extract.for('compilation').tap(PLUGIN_NAME, (stats, source) => {
      const report = source === compilation ? reportOf() : undefined;
      if (report) Object.assign(stats, { [FIELD]: report });
    });
  });

  statsPrinter.tap(PLUGIN_NAME, (printer, options) => {
    const isWhole = options.logging === 'verbose';
    printer.hooks.print.for(`compilation.${FIELD}`).tap(PLUGIN_NAME, (report: Report) => {
      return `\n${toText(report, { hasColour: Boolean(options.colors), isWhole })}`;
    });
    // webpack would print a field that it does not know after its last line.
    printer.hooks.sortElements.for('compilation').tap(LATE, (elements) => {
      if (!elements.includes(FIELD)) return;
      elements.splice(elements.indexOf(FIELD), 1);
      const next = elements.findIndex((each) => /^(logging|warnings|errors|summary)/.test(each));
      elements.splice(next < 0 ? elements.length : next, 0, FIELD);
    });
  });
}
