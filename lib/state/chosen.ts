/** The choices in the state, as the options that they stand for. The config overrides them. */
import path from 'node:path';
import { PluginError } from '../shared/errors';
import { groupBy } from '../shared/maps';
import type { Config, Mode, Profile, Rule } from '../shared/options/types';
import { activeChoices, isFileTarget } from './choices';
import { readState } from './file';
import type { SavedChoice } from './types';

export function withChoices(config: Config): Config {
  if (config.mode === 'off') return config;
  const choices = readChoices(config.stateFile);
  const setting = <T>(field: 'mode' | 'profile'): T | undefined =>
    config.origins[field] === 'default'
      ? (choices.find((choice) => choice.field === field)?.value as T)
      : undefined;
  const [mode, profile] = [setting<Mode>('mode'), setting<Profile>('profile')];
  return {
    ...config,
    mode: mode ?? config.mode,
    profile: profile ?? config.profile,
    origins: {
      ...config.origins,
      ...(mode && { mode: 'choice' }),
      ...(profile && { profile: 'choice' }),
    },
    chosen: toRules(choices, path.dirname(config.stateFile)),
  };
}

function readChoices(stateFile: string): SavedChoice[] {
  try {
    return activeChoices(readState(stateFile).choices);
  } catch (error) {
    // The compilation reads the state again, and reports this.
    if (error instanceof PluginError) return [];
    throw error;
  }
}

/** One rule for all the targets of a kind, since every module is tested against every rule. */
function toRules(choices: SavedChoice[], folder: string): Rule[] {
  const alike = groupBy(
    choices.flatMap(({ field, target, value }): [string, string][] =>
      target === undefined ? [] : [[JSON.stringify({ [field]: value }), target]],
    ),
  );
  return [...alike].flatMap(([text, targets]) => {
    const mark = JSON.parse(text) as Rule;
    const files = new Set(targets.filter(isFileTarget).map((file) => path.resolve(folder, file)));
    return [
      { ...mark, package: targets.filter((target) => !isFileTarget(target)) },
      { ...mark, test: (file: string) => files.has(file) },
    ];
  });
}
