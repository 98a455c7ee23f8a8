/** What has become of each saved choice. */
import { byText } from '../../shared/compare';
import { groupBy } from '../../shared/maps';
import type { Origin } from '../../shared/options/types';
import { capitalised } from '../../shared/words';
import { choiceKey, type Choices } from '../../state/choices';
import type { Edit } from '../../state/types';
import { overrulerOf } from '../phrases';
import { A_CHOICE, isShipped, targetIn, type BuildStats, type ModuleStats } from '../stats';
import { configured } from './choosables';
import type { ChoiceRow } from './types';

type Fate = [status: ChoiceRow['status'], note?: string];

const PENDING: Fate = ['pending', 'The next build applies it.'];

export function choiceRows(facts: BuildStats, choices: Choices): ChoiceRow[] {
  if (choices.size === 0) return [];
  const modulesByTarget = groupBy(
    facts.modules.filter(isShipped).map((module) => [targetIn(facts, module), module]),
  );
  const sorted = [...choices.values()].sort(byText(choiceKey));
  return sorted.flatMap(({ field, target, value }) => {
    const [status, note = ''] =
      field === 'mode' || field === 'profile'
        ? ofSetting(facts, field, value)
        : ofMark(facts, field, value, modulesByTarget.get(target) ?? []);
    const isForgotten = value === null && status !== 'pending';
    return isForgotten ? [] : { build: facts.build, field, target, value, status, note };
  });
}

function ofSetting({ options }: BuildStats, field: 'mode' | 'profile', value: Edit['value']): Fate {
  const origin: Origin = options.origins[field];
  const overruler = overrulerOf(field, origin);
  if (overruler && value !== options[field])
    return ['overruled', `${capitalised(overruler)} sets '${options[field]}'.`];
  if (value === null ? origin === 'choice' : value !== options[field]) return PENDING;
  if (field === 'profile' && options.mode !== 'learn')
    return ['blocked', 'A profile has an effect only in learn mode.'];
  return ['applied'];
}

function ofMark(
  { reasons }: BuildStats,
  field: 'group' | 'minify',
  value: Edit['value'],
  modules: ModuleStats[],
): Fate {
  if (value === null)
    return modules.some(({ deciders }) => deciders?.[field] === A_CHOICE) ? PENDING : ['applied'];
  if (modules.length === 0) return ['unmatched', 'This build has no such module.'];

  const differing = modules.filter(({ mark }) => mark?.[field] !== value);
  const free = differing.filter((module) => !configured(module, field) && !module.mark?.theme);
  if (free.length > 0) return PENDING;
  const [overruled] = differing;
  if (overruled) {
    const decider = capitalised(configured(overruled, field) ?? 'its theme');
    return differing.length === modules.length
      ? ['overruled', `${decider} decides it.`]
      : ['applied', `${decider} overrules it for some modules.`];
  }
  const isStuck = field === 'group' && value && !modules.some(({ bundle }) => bundle);
  return isStuck ? ['blocked', reasons[modules[0]?.reason ?? -1]] : ['applied'];
}
