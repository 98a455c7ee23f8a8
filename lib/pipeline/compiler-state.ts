import path from 'node:path';
import type { Compiler } from 'webpack';
import { shortHash } from '../bundler/webpack/chunks/ids';
import { toSlashes } from '../shared/slashes';
import { Edits } from '../bundler/webpack/other-plugins';
import { cliRequestOf, REBUILD, type CliRequest } from './cli-request';
import { readSettings } from '../bundler/webpack/config/settings';
import { OwnMinimizers } from '../features/minify/own-minimizers';
import { StableNames } from '../features/patches/stable-names';
import { DEFAULT_BUILD, DEFAULT_STATE_FILE } from '../shared/options/resolve';
import type { Config } from '../shared/options/types';
import { pluginErrors, type PluginError } from '../shared/errors';
import { lastBuildFile, readLastBuild, writeLastBuild } from '../report/log/last-build';
import type { Snapshot } from '../report/log/snapshot';
import type { BuildRecord } from '../state/types';
import { folderName } from '../state/store/folder-name';

/** The claims of the compilers made in this tick, as those of a config array are. */
const claimed = new Map<string, CompilerState>();

/** What lasts from one compilation of a compiler to the next. */
export class CompilerState {
  /** Said in every build until the config is put right. */
  readonly warnings: PluginError[] = [];
  /** Under hot updates, the bundles that open pages have loaded. No other can reach them. */
  hotBundleNames?: Set<string>;
  readonly edits: Edits;
  readonly minimizers: OwnMinimizers;
  readonly stableNames?: StableNames;
  /** The last compilation's patches, since bypass mode may throw it away and make the same files. */
  recentPatches: ReadonlyMap<string, Buffer> = new Map();
  /** Given if this compiler must write nothing. */
  readonly cliRequest?: CliRequest;
  private lastSnapshot?: Snapshot;
  /** The other configs that write a manifest of the same name. */
  private rivals: CompilerState[] = [];
  private knownSettings?: Map<string, string>;

  constructor(
    private readonly compiler: Compiler,
    public config: Config,
  ) {
    const { stateFile, build, mode, patches } = config;
    const cliRequest = cliRequestOf(compiler);
    this.cliRequest = cliRequest?.job === 'build' ? undefined : cliRequest;
    this.edits = new Edits(compiler, config.shareDespite);
    if (patches) this.stableNames = new StableNames(compiler);
    this.minimizers = new OwnMinimizers(compiler, config.minify, this.stableNames);
    if (mode === 'learn' && !this.isDevelopment) {
      this.claim(`${stateFile}\n${build}`, pluginErrors.sharedBuildName(build, stateFile));
    }
    if (mode === 'bypass') {
      const store = [config.storeDir, build, compiler.options.mode].join('\n');
      this.claim(store, pluginErrors.sharedStore(build, config.storeDir));
    }
    if (this.makesPatches && this.warnings.length === 0) {
      this.claim(this.releasesFolder, pluginErrors.sharedReleases(build, config.storeDir));
    }
    for (const option of ['manifest', 'report'] as const) {
      const name = config[option];
      const file = name && path.resolve(compiler.options.output.path ?? 'dist', name);
      const rival = file && this.claim(file, pluginErrors.sharedFile(file, option));
      if (!rival || option !== 'manifest') continue;
      this.rivals = [rival, ...rival.rivals];
      for (const each of this.rivals) each.rivals.push(this);
    }
  }

  /** The file in which entries look up their bundles: a copy, if another config may replace the manifest. */
  get manifestForPages(): string | undefined {
    const { manifest, build, onMissing } = this.config;
    if (!manifest || onMissing !== 'recover') return undefined;
    if (this.rivals.length === 0) return manifest;
    if (this.rivals.some(({ config }) => config.build === build)) return undefined;
    return manifest.replace(/(\.json)?$/, `.${shortHash(build, 4)}$&`);
  }

  /** Takes in choices that were saved meanwhile. The mode has settled which hooks are in use. */
  follow({ profile, chosen, origins }: Config): void {
    const { config } = this;
    this.config = {
      ...config,
      profile,
      chosen,
      origins: { ...origins, mode: config.origins.mode },
    };
  }

  get isDevelopment(): boolean {
    return this.compiler.options.mode === 'development';
  }

  get isPruning(): boolean {
    return this.cliRequest?.job === 'prune' || this.isReplanning;
  }

  get isReplanning(): boolean {
    return this.cliRequest?.job === 'replan';
  }

  get lastRebuild(): BuildRecord | undefined {
    return this.compiler.watchMode ? this.lastSnapshot?.record : undefined;
  }

  /** In development nobody gains from a stable file. */
  get keepsUnused(): boolean {
    return !this.isDevelopment && !this.isPruning;
  }

  get savesState(): boolean {
    const { config, compiler, cliRequest } = this;
    return config.mode === 'learn' && !this.isDevelopment && !compiler.watchMode && !cliRequest;
  }

  get collects(): boolean {
    const { collect } = this.config;
    return collect && (this.isDevelopment || collect.production === true);
  }

  /** Ask before the first build has minified anything: plugins change their options as they work. */
  get settings(): ReadonlyMap<string, string> {
    return (this.knownSettings ??= readSettings(this.compiler, this.config));
  }

  /** A developer's rebuilds are no releases, and would push the real ones out of the store. */
  get isRelease(): boolean {
    const { compiler, isDevelopment, cliRequest } = this;
    return !isDevelopment && !compiler.watchMode && !(REBUILD in compiler) && !cliRequest;
  }

  get makesPatches(): boolean {
    return Boolean(this.config.patches) && this.isRelease;
  }

  get releasesFolder(): string {
    const { storeDir, build } = this.config;
    return path.join(storeDir, 'releases', folderName(build, this.compiler.options.mode));
  }

  /** The state file as the user would write it. */
  get stateName(): string {
    return toSlashes(path.relative(this.compiler.context, this.config.stateFile));
  }

  chunkIdSuffix(hasOtherBuilds: boolean): string {
    const { build } = this.config;
    const isDefault = build === DEFAULT_BUILD && this.stateName === DEFAULT_STATE_FILE;
    return isDefault && !hasOtherBuilds
      ? ''
      : `-${shortHash(`${path.basename(this.stateName)}\n${build}`, 4)}`;
  }

  /** Hot updates call for other bundles than the build on file had. */
  lastBuild(isHot: boolean): Snapshot | undefined {
    if (this.lastSnapshot || isHot) return this.lastSnapshot;
    const file = this.lastBuildFile();
    return file ? readLastBuild(file) : undefined;
  }

  rememberBuild(snapshot: Snapshot): void {
    this.lastSnapshot = snapshot;
    if (this.compiler.watchMode) return;
    const file = this.lastBuildFile();
    if (file) writeLastBuild(file, snapshot);
  }

  private lastBuildFile(): string | undefined {
    const { context, options } = this.compiler;
    return lastBuildFile(context, [this.config.stateFile, this.config.build, String(options.mode)]);
  }

  /** Returns the session that had claimed it already. */
  private claim(thing: string, clash: PluginError): CompilerState | undefined {
    const rival = claimed.get(thing);
    if (rival) this.warnings.push(clash);
    claimed.set(thing, this);
    queueMicrotask(() => claimed.delete(thing));
    return rival;
  }
}
