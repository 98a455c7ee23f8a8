/** The status of each saved choice, such as applied or overruled. */
import { byText } from '../../shared/compare';
import { groupBy } from '../../shared/maps';
import type { Origin } from '../../shared/options/types';
import { capitalised } from '../../shared/words';
import { choiceKey, type Choices } from '../../state/choices';
import type { Edit } from '../../state/types';
import { overrulerOf } from '../phrases';
import { isShipped, SAVED_CHOICE, targetIn, type BuildStats, type ModuleStats } from '../stats';
import { configSourceOf } from './libraries-and-orphans';
import type { ChoiceRow } from './types';

type ChoiceStatus = [status: ChoiceRow['status'], note?: string];

const PENDING: ChoiceStatus = ['pending', 'The next build applies it.'];

export function choiceRows(stats: BuildStats, choices: Choices): ChoiceRow[] {
  if (choices.size === 0) return [];
  const modulesByTarget = groupBy(
    stats.modules.filter(isShipped).map((module) => [targetIn(stats, module), module]),
  );
  const sorted = [...choices.values()].sort(byText(choiceKey));
  return sorted.flatMap(({ field, target, value }) => {
    const [status, note = ''] =
      field === 'mode' || field === 'profile'
        ? statusOfSetting(stats, field, value)
        : statusOfMark(stats, field, value, modulesByTarget.get(target) ?? []);
    const isForgotten = value === null && status !== 'pending';
    return isForgotten ? [] : { build: stats.build, field, target, value, status, note };
  });
}

function statusOfSetting(
  { options }: BuildStats,
  field: 'mode' | 'profile',
  value: Edit['value'],
): ChoiceStatus {
  const origin: Origin = options.origins[field];
  const overruler = overrulerOf(field, origin);
  if (overruler && value !== options[field])
    return ['overruled', `${capitalised(overruler)} sets '${options[field]}'.`];
  if (value === null ? origin === 'choice' : value !== options[field]) return PENDING;
  if (field === 'profile' && options.mode !== 'learn')
    return ['blocked', 'A profile has an effect only in learn mode.'];
  return ['applied'];
}

function statusOfMark(
  { reasons }: BuildStats,
  field: 'group' | 'minify',
  value: Edit['value'],
  modules: ModuleStats[],
): ChoiceStatus {
  if (value === null)
    return modules.some(({ markSources }) => markSources?.[field] === SAVED_CHOICE)
      ? PENDING
      : ['applied'];
  if (modules.length === 0) return ['unmatched', 'This build has no such module.'];

  const differing = modules.filter(({ mark }) => mark?.[field] !== value);
  const free = differing.filter((module) => !configSourceOf(module, field) && !module.mark?.theme);
  if (free.length > 0) return PENDING;
  const [overruled] = differing;
  if (overruled) {
    const markSource = capitalised(configSourceOf(overruled, field) ?? 'its theme');
    return differing.length === modules.length
      ? ['overruled', `${markSource} decides it.`]
      : ['applied', `${markSource} overrules it for some modules.`];
  }
  const cannotMove = field === 'group' && value && !modules.some(({ bundle }) => bundle);
  return cannotMove ? ['blocked', reasons[modules[0]?.reason ?? -1]] : ['applied'];
}
