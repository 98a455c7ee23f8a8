import * as v from 'valibot';
import { describeCause, pluginErrors } from '../shared/errors';
import { sortedObject } from '../shared/maps';
import { convert, count, mapOf, strictObject, validate, versioned } from '../shared/validate';
import { buildSchema, formatBuild } from './build-format';
import { choicesSchema, formatChoices } from './choices-format';
import type { State } from './types';
import { formatHistory, formatTraffic, historySchema, trafficSchema } from './usage-format';

const STATE_VERSION = 1;

export const stateSchema = convert(
  strictObject({
    version: count,
    builds: mapOf(buildSchema),
    traffic: v.optional(trafficSchema, {}),
    history: v.optional(historySchema),
    choices: v.optional(choicesSchema, {}),
  }),
  ({ builds, traffic, history, choices }): State => ({ builds, traffic, history, choices }),
);

/** Sorted, and one value a line, so that a diff shows what was learned and merges rarely collide. */
export function formatState({ builds, traffic, history, choices }: State): string {
  const json = {
    version: STATE_VERSION,
    choices: formatChoices(choices),
    builds: sortedObject(builds, formatBuild),
    traffic: formatTraffic(traffic),
    history: history && formatHistory(history),
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}

/** `file` is only for messages. */
export function parseState(text: string, file: string): State {
  const conflict = /^(<{7}|={7}|>{7}|\|{7})(\s|$)/m.exec(text);
  if (conflict) throw pluginErrors.stateConflict(file, lineAt(text, conflict.index));
  if (text.trim() === '') throw pluginErrors.stateDamaged(file, 'it is empty');

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw pluginErrors.stateDamaged(file, describeSyntaxError(error, text));
  }

  const damaged = (cause: string): Error => pluginErrors.stateDamaged(file, cause);
  const { builds, version: stated } = { ...(json as object) } as Record<string, unknown>;
  // A package.json, which "delete it" would be bad advice for.
  if (builds === undefined && typeof stated === 'string') throw pluginErrors.notAState(file);
  const { version } = validate(versioned, json, damaged);
  if (version > STATE_VERSION) throw pluginErrors.stateNewer(file, version, STATE_VERSION);
  return validate(stateSchema, json, damaged);
}

const lineAt = (text: string, index: number): number =>
  text.slice(0, index).split(/\r\n?|\n/).length;

function describeSyntaxError(error: unknown, text: string): string {
  const message = describeCause(error);
  const position = /at position (\d+)/.exec(message)?.[1];
  if (message.includes('end of JSON') || Number(position) >= text.trimEnd().length) {
    return 'it is cut short';
  }
  if (position) return `line ${lineAt(text, Number(position))} is not valid JSON`;
  // Some of Node's messages quote the place instead.
  const [, excerpt] = /"(.*)"(?:\.{3})? is not valid JSON$/s.exec(message) ?? [];
  return `it is not valid JSON${excerpt ? ` near ${JSON.stringify(excerpt.trim())}` : ''}`;
}
