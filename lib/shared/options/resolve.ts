import path from 'node:path';
import { pluginErrors } from '../errors';
import { DEFAULT_MANIFEST } from '../manifest';
import { MODES } from './schema';
import type { Config, Mode, Options } from './types';

export const DEFAULT_BUILD = 'main';
export const DEFAULT_STATE_FILE = 'core-library.json';
export const DEFAULT_STORE_DIR = '.core-library';
const DEFAULT_REPORT = 'core-library.report.html';

interface ResolveContext {
  context: string;
  configName: string | undefined;
  modeVariable: string | undefined;
}

export function resolveOptions(
  options: Options,
  { context, configName, modeVariable }: ResolveContext,
): Config {
  const variable = modeFromVariable(modeVariable);
  return {
    mode: variable ?? options.mode ?? 'learn',
    profile: options.profile ?? 'adaptive',
    minPages: options.minPages ?? 2,
    firstParty: options.firstParty ?? 'site',
    rules: options.rules ?? [],
    pages: options.pages ?? {},
    everyPage: options.everyPage ?? [],
    excludeEntries: options.excludeEntries ?? [],
    onMissing: options.onMissing ?? 'recover',
    knowsTemplates: options.onMissing !== undefined,
    shareDespite: options.shareDespite ?? [],
    // A template that lists no bundle would lose the rules that moved to one.
    css: options.css ?? (options.onMissing === 'load' ? false : 'safe'),
    themes: options.themes ?? {},
    locales: options.locales ?? {},
    minify: resolveMinify(options.minify),
    onStale: options.onStale ?? 'error',
    patches: resolvePatches(options.patches, context),
    visits: options.visits ?? {},
    budget: options.budget ?? {},
    routes: options.routes ?? {},
    collect: options.collect === true ? {} : (options.collect ?? false),
    stateFile: path.resolve(context, options.stateFile ?? DEFAULT_STATE_FILE),
    storeDir: path.resolve(context, options.storeDir ?? DEFAULT_STORE_DIR),
    build: options.build ?? (configName || DEFAULT_BUILD),
    manifest: options.manifest ?? DEFAULT_MANIFEST,
    report: options.report === true ? DEFAULT_REPORT : (options.report ?? false),
    origins: {
      mode: variable ? 'variable' : options.mode ? 'option' : 'default',
      profile: options.profile ? 'option' : 'default',
    },
    chosen: [],
  };
}

function resolveMinify(minify: Options['minify'] = 'auto'): Config['minify'] {
  const { js = 'auto', css = 'auto' } =
    typeof minify === 'object' ? minify : { js: minify, css: minify };
  return { js, css };
}

function resolvePatches(patches: Options['patches'], context: string): Config['patches'] {
  if (!patches) return false;
  const { keep = 3, from } = patches === true ? {} : patches;
  return { keep, from: from && path.resolve(context, from) };
}

function modeFromVariable(value: string | undefined): Mode | undefined {
  // `set NAME=value && …` on Windows leaves a space at the end.
  const trimmed = value?.trim();
  if (!trimmed) return undefined;
  const mode = MODES.find((known) => known === trimmed);
  if (!mode) throw pluginErrors.badModeVariable(trimmed, MODES);
  return mode;
}
