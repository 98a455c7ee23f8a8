import path from 'node:path';
import { SyncHook } from 'tapable';
import type { Compiler, WebpackPluginInstance } from 'webpack';
import { readSettings } from '../bundler/webpack/config/settings';
import { Fallbacks } from '../bundler/webpack/other-plugins/fallbacks';
import { lastBuildFile, readLastBuild, writeLastBuild } from '../report/log/last-build';
import type { BundleSnapshot } from '../report/log/snapshot';
import { pluginErrors } from '../shared/errors';
import { PluginError } from '../shared/errors/plugin-error';
import type { Config } from '../shared/options/types';
import { toSlashes } from '../shared/slashes';
import type { BuildRecord } from '../state/types';
import { cliRequestOf } from './cli-request';
import { resolvePolicy, type Policy } from './policy';

/**
 * Which compiler writes each file or record. Entries last for one tick, which is when webpack
 * creates all the compilers of a config array.
 */
const writersByTarget = new Map<string, CompilerState>();

/** What lasts from one compilation of a compiler to the next. */
export class CompilerState {
  /** Repeated in every build until the config is fixed. */
  readonly warnings: PluginError[] = [];
  readonly fallbacks: Fallbacks;
  /** Called with each minimizer that a feature adds to the config's, before it is applied. */
  readonly addMinimizer = new SyncHook<[WebpackPluginInstance]>(['minimizer']);
  /** With hot updates, the bundles that open pages have loaded. A new bundle cannot reach them. */
  hotBundleNames?: Set<string>;
  /** The other configs that write a manifest of the same name. */
  readonly sameManifestConfigs: CompilerState[] = [];
  private hasWarnedOfName = false;
  private lastSnapshot?: BundleSnapshot;
  private cachedSettings?: Map<string, string>;

  constructor(
    private readonly compiler: Compiler,
    public config: Config,
  ) {
    const { stateFile, build, manifest } = config;
    this.fallbacks = new Fallbacks(compiler);
    if (this.policy.learns && this.policy.isProduction) {
      this.claimName(`${stateFile}\n${build}`, pluginErrors.sharedBuildName(build, stateFile));
    }
    const other = manifest && this.claimFile(manifest, 'manifest');
    if (other) this.sameManifestConfigs.push(other, ...other.sameManifestConfigs);
    for (const each of this.sameManifestConfigs) each.sameManifestConfigs.push(this);
  }

  /** Not cached, since `watchMode` is set only once the compiler runs. */
  get policy(): Policy {
    const { compiler, config } = this;
    return resolvePolicy({
      config,
      job: cliRequestOf(compiler)?.job,
      webpackMode: compiler.options.mode,
      isWatching: compiler.watchMode,
    });
  }

  /** Read this before the first build minifies: plugins change their own options as they run. */
  get settings(): ReadonlyMap<string, string> {
    return (this.cachedSettings ??= readSettings(this.compiler, this.config));
  }

  /** The state file's path, relative to webpack's context. */
  get stateName(): string {
    return toSlashes(path.relative(this.compiler.context, this.config.stateFile));
  }

  /** In watch mode, the record of the previous compilation. */
  get lastRebuild(): BuildRecord | undefined {
    return this.compiler.watchMode ? this.lastSnapshot?.record : undefined;
  }

  /** Applies choices saved since the last build. The mode stays, since hooks were tapped for it. */
  updateChoices({ profile, chosen, origins }: Config): void {
    const { config } = this;
    this.config = {
      ...config,
      profile,
      chosen,
      origins: { ...origins, mode: config.origins.mode },
    };
  }

  /**
   * The build that the log compares with. A build with hot updates has other bundles than the build
   * saved on disk, so that one is ignored.
   */
  lastBuild(isHot: boolean): BundleSnapshot | undefined {
    if (this.lastSnapshot || isHot) return this.lastSnapshot;
    const file = this.lastBuildFile();
    return file ? readLastBuild(file) : undefined;
  }

  saveLastBuild(snapshot: BundleSnapshot): void {
    this.lastSnapshot = snapshot;
    if (this.compiler.watchMode) return;
    const file = this.lastBuildFile();
    if (file) writeLastBuild(file, snapshot);
  }

  /** Warns, at most once, if another config writes `target` under the same build name. */
  claimName(target: string, warning: PluginError): void {
    if (!this.claim(target) || this.hasWarnedOfName) return;
    this.hasWarnedOfName = true;
    this.warnings.push(warning);
  }

  /** Warns if another config emits the same file, and returns that config's state. */
  claimFile(name: string, option: 'manifest' | 'report'): CompilerState | undefined {
    const file = path.resolve(this.compiler.options.output.path ?? 'dist', name);
    const other = this.claim(file);
    if (other) this.warnings.push(pluginErrors.sharedFile(file, option));
    return other;
  }

  private claim(target: string): CompilerState | undefined {
    const other = writersByTarget.get(target);
    writersByTarget.set(target, this);
    queueMicrotask(() => writersByTarget.delete(target));
    return other;
  }

  private lastBuildFile(): string | undefined {
    const { context, options } = this.compiler;
    return lastBuildFile(context, [this.config.stateFile, this.config.build, String(options.mode)]);
  }
}
