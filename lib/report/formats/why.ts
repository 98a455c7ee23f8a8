import { count, formatSize, listSome } from '../../shared/words';
import type { Answer } from '../model/answers';
import { PLACES } from '../phrases';
import type { Screen } from './screen';

export function describeAnswer(answer: Answer, screen: Screen): string[] {
  const { name, version, bundle, loading, gzipBytes, modules, reason, entry, chain } = answer;
  const details = [
    version && `version ${version}`,
    modules.length > 1 && count(modules.length, 'module'),
    gzipBytes > 0 && `about ${formatSize(gzipBytes)} gzip`,
  ].filter(Boolean);
  const steps =
    entry === null
      ? ['nothing imports it now']
      : [`entry ${entry}`, ...chain.map((each) => `> ${each}`)];
  return [
    ...screen.paragraph(details.length > 0 ? `${name} (${details.join(', ')})` : name, '', 'bold'),
    ...screen.paragraph(bundle ?? PLACES[loading], '  where    ', bundle ? 'good' : undefined),
    ...screen.paragraph(reason, '  why      '),
    ...(modules.length > 1 ? screen.paragraph(listSome(modules), '  modules  ') : []),
    ...steps.flatMap((step, at) =>
      screen.paragraph(step, at === 0 ? '  chain    ' : ' '.repeat(11)),
    ),
  ];
}
