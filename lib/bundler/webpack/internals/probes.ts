/**
 * This folder holds everything that relies on undocumented parts of webpack or of
 * mini-css-extract-plugin. A new release may change any of them. If one of the probes here fails,
 * the build warns and goes on without the feature. What shows only in use, such as the names in
 * webpack's cache or the form of a chunk, is checked where it is used, with the same error code.
 */
import type { Compilation } from 'webpack';
import { pluginErrors } from '../../../shared/errors';
import { definitionsIn, hasHotUpdates, probeRuleSet } from './config';
import { probeStaticImports } from './dependencies';
import { probeLazyReexports } from './lazy-reexports';
import { probeMiniCss } from './mini-css';
import { INLINING_PLUGIN, USAGE_PLUGIN } from './usage';
import { probeUsageTables } from './usage-tables';

type Probe = (compilation: Compilation) => unknown;

interface ProbedFeature {
  /** What the user gets if a probe fails. */
  fallback: string;
  /** Keyed by the name that the warning shows. A probe that throws has failed. */
  probes: Record<string, Probe>;
}

/** `browser/types.d.ts` has the same names. */
const RUNTIME_NAMES = {
  require: '',
  moduleFactories: '.m',
  onChunksLoaded: '.O',
  ensureChunk: '.e',
  prefetchChunk: '.E',
  preloadChunk: '.G',
  loadScript: '.l',
  publicPath: '.p',
  getChunkScriptFilename: '.u',
  createScriptUrl: '.tu',
  hmrRuntimeStatePrefix: '.hmrS',
} as const;

const hasPass = ({ hooks }: Compilation, plugin: string): boolean =>
  hooks.optimizeDependencies.taps.some(({ name }) => name === plugin);

const FEATURES = {
  bundles: {
    fallback: 'No bundles are made, and the state is left as it is',
    probes: {
      [USAGE_PLUGIN]: (each) =>
        !each.options.optimization.usedExports || hasPass(each, USAGE_PLUGIN),
      [INLINING_PLUGIN]: (each) =>
        !each.options.optimization.inlineExports || hasPass(each, INLINING_PLUGIN),
      'the usage tables of ExportsInfo': probeUsageTables,
      'the order of modules in ChunkGraph': ({ compiler }) =>
        'getOrderedChunkModulesIterableBySourceType' in compiler.webpack.ChunkGraph.prototype,
      'the names in __webpack_require__': ({ compiler: { webpack } }) =>
        Object.entries(RUNTIME_NAMES).every(
          ([name, suffix]) =>
            webpack.RuntimeGlobals[name as keyof typeof RUNTIME_NAMES] ===
            `__webpack_require__${suffix}`,
        ),
      HotModuleReplacementPlugin: ({ compiler, options }) =>
        hasHotUpdates(compiler) ||
        !options.plugins.some(
          (each) => each instanceof compiler.webpack.HotModuleReplacementPlugin,
        ),
      'the dependencies of ES modules': probeStaticImports,
    },
  },
  styles: {
    fallback: 'Stylesheets are left alone',
    probes: { "mini-css-extract-plugin's modules and their order": probeMiniCss },
  },
  freeze: {
    fallback: 'Nothing is frozen, and the bundles are built as in manual mode',
    probes: {
      "mini-css-extract-plugin's modules and their order": probeMiniCss,
      'the compiled module.rules': probeRuleSet,
      'the lazy building of re-exports': probeLazyReexports,
      "DefinePlugin's values": (each) =>
        !each.options.optimization.nodeEnv || definitionsIn(each).has('process.env.NODE_ENV'),
    },
  },
} satisfies Record<string, ProbedFeature>;

const warnedByCompilation = new WeakMap<Compilation, Set<ProbedFeature>>();

/** Whether webpack has all that the feature relies on. If not, warns once per compilation. */
export function hasInternals(compilation: Compilation, name: keyof typeof FEATURES): boolean {
  const feature: ProbedFeature = FEATURES[name];
  const missing = Object.entries(feature.probes).flatMap(([part, probe]) =>
    passes(probe, compilation) ? [] : part,
  );
  const warned = warnedByCompilation.get(compilation) ?? new Set();
  if (missing.length > 0 && !warned.has(feature)) {
    warnedByCompilation.set(compilation, warned.add(feature));
    compilation.warnings.push(pluginErrors.unknownInternals(missing, feature.fallback));
  }
  return missing.length === 0;
}

function passes(probe: Probe, compilation: Compilation): boolean {
  try {
    return Boolean(probe(compilation));
  } catch {
    return false;
  }
}
