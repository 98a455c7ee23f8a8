/** What one compilation has to tell the report. Nothing is worked out until someone asks. */
import type { Compilation } from 'webpack';
import { byKey } from '../../bundler/webpack/chunks/layout';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import type { FrozenBuild } from '../freeze/use/frozen-build';
import type { Decision } from '../../pipeline/decision';
import type { Manifest } from '../../shared/manifest';
import { entriesOf } from '../../plan/pages';
import { advise } from '../../report/stats/advice';
import { findChange } from '../../report/log/changes';
import { previousBuildOf, type BuildStats } from '../../report/stats';
import { StatsFolder } from '../../report/stats/folder';
import type { CheckResult } from '../../report/commands/check-result';
import { judgeLearning } from '../../report/stats/learning';
import type { BuildOutcome } from '../../report/log';
import { reportOn } from '../../report/model';
import type { BundleStats, Report } from '../../report/model/types';
import { labelOf } from '../../report/log/snapshot';
import type { OtherBuilds } from '../../pipeline/other-builds';
import { formatBuild } from '../../state/build-format';
import { FileContents } from './contents';
import { PageFiles } from '../../bundler/webpack/output/page-files';
import { describeModules } from './modules';
import { thaw } from './frozen-modules';

interface StatsInputs {
  decision: Decision;
  outcome: BuildOutcome;
  manifest: Manifest;
  sharing: OtherBuilds;
  frozen: FrozenBuild | undefined;
}

type PreviousStats = Required<Pick<BuildStats, 'files' | 'learning' | 'baseline'>>;

/** Make it before the files are written. */
export class StatsCollector {
  private readonly files: PageFiles;
  private prepared?: Promise<void>;
  private knownEarlier?: PreviousStats | null;
  private knownFacts?: BuildStats;
  private knownReport?: Report;

  constructor(
    private readonly compilation: Compilation,
    private readonly result: StatsInputs,
  ) {
    this.files = new PageFiles(compilation, result.manifest, result.outcome.files);
  }

  get facts(): BuildStats {
    return (this.knownFacts ??= this.gather());
  }

  get report(): Report {
    return (this.knownReport ??= reportOn(this.facts, this.result.sharing.state));
  }

  /** What budgets are held against. */
  get findings(): CheckResult {
    const { outcome } = this.result;
    const bytesOf = (file: string): number => this.files.measure(file).gzipBytes;
    return {
      entries: [...this.compilation.entrypoints.keys()],
      pages: outcome.site.pages.map((page) => {
        const files = this.files.loadedBy(page);
        const bytes = files.reduce((sum, file) => sum + bytesOf(file), 0);
        return { name: page.name, bytes, requests: files.length };
      }),
      bundles: outcome.files.map(({ label, file }) => ({ name: label, bytes: bytesOf(file) })),
    };
  }

  /** Starts what can be done while webpack writes the files. */
  prepare(): void {
    const { files, result } = this;
    const names = result.outcome.site.pages.flatMap((page) => files.loadedBy(page));
    this.prepared ??= files.prepare(names, this.earlier?.files ?? []);
  }

  /** For the commands to read. */
  async save(): Promise<void> {
    await this.prepared;
    this.folder.write(this.facts);
    this.files.close();
  }

  /** What is needed of the last production build's facts. */
  private get earlier(): PreviousStats | undefined {
    const { config, isForVisitors } = this.result.outcome;
    if (this.knownEarlier === undefined) {
      const facts = isForVisitors && this.folder.read(config.build);
      this.knownEarlier = facts
        ? { files: facts.files, learning: facts.learning, baseline: previousBuildOf(facts) }
        : null;
    }
    return this.knownEarlier ?? undefined;
  }

  private get folder(): StatsFolder {
    return new StatsFolder(this.result.outcome.config.stateFile, this.compilation.compiler.context);
  }

  private gather(): BuildStats {
    const { compilation, files } = this;
    const { decision, outcome, sharing, frozen } = this.result;
    const { site, config, now, isForVisitors } = outcome;
    const { earlier } = this;

    const thawed = frozen && thaw(site, frozen, config);
    const modules = [...site.modules, ...(thawed?.absent.keys() ?? [])].sort(byKey);
    const positions = new Map(modules.map((module, position) => [module, position]));
    const namesChunks = Boolean(config.collect);
    const contents = new FileContents(compilation, decision, { files, thawed, namesChunks });
    const bundles = this.describeBundles();

    const loaded = site.pages.map((page) => files.loadedBy(page));
    const names = [...new Set([...bundles.map(({ file }) => file), ...loaded.flat()])];
    const positionsByFile = new Map(names.map((name, position) => [name, position]));
    const { mode, profile, origins, minPages, firstParty, visits, everyPage, storeDir } = config;
    return {
      build: config.build,
      isDevelopment: !isForVisitors,
      options: {
        ...{ mode, profile, origins, minPages, firstParty, visits, everyPage, storeDir },
        excludeEntries: config.excludeEntries.map(String),
        css: config.css,
        patches: Boolean(config.patches),
        locales: config.locales && {
          select: decision.lacksServerSelect ? 'import' : config.locales.select,
        },
      },
      folder: sharing.usage.folder,
      record: JSON.stringify(formatBuild(now.record)),
      learning: judgeLearning({
        mode,
        learned: sharing.learned,
        built: now.record,
        isStoreBehind: frozen?.isBehind(sharing.learned) ?? false,
        earlier: earlier?.learning,
      }),
      entries: site.entries.map(({ name, dependOn, modules: own, selfContained }) => ({
        name,
        dependOn,
        modules: own.flatMap((module) => positions.get(module) ?? []),
        selfContained,
      })),
      pages: site.pages.map(({ name, entries }, at) => {
        const mask = entriesOf(entries, site, true);
        return {
          name,
          entries: entries.map((entry) => entry.name),
          files: (loaded[at] ?? []).map((file) => [
            positionsByFile.get(file) ?? 0,
            contents.unusedIn(file, mask),
          ]),
        };
      }),
      packages: [...new Map([...now.record.packages, ...site.packages])],
      splitsFrom: site.splitsFrom,
      ...describeModules(decision, config, {
        modules,
        absent: thawed?.absent,
        contents,
        bundles,
        positionsByFile,
        hashesByKey: now.fingerprints?.sources,
        hasOtherBuilds: sharing.others.length > 0,
      }),
      files: names.map((name) => files.measure(name)),
      bundles,
      baseline: earlier?.baseline,
      advice: advise(outcome),
    };
  }

  private describeBundles(): BundleStats[] {
    const { decision, outcome } = this.result;
    return decision.bundles.flatMap(({ name: plain, type, group, chunk, frozen }) => {
      const [name, [file]] = [labelOf(plain, type), filesOf(this.compilation, [chunk], type)];
      if (file === undefined) return [];
      return { name, type, group, file, frozen: Boolean(frozen), ...findChange(name, outcome) };
    });
  }
}
