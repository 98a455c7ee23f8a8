import path from 'node:path';
import { toJson } from '../report/formats/json';
import { Screen } from '../report/formats/screen';
import { describeAnswer } from '../report/formats/why';
import { reportOnAll } from '../report/model';
import { answersFor } from '../report/model/answers';
import { splitReport } from '../report/model/builds';
import { REPORT_VERSION, type ModuleRow } from '../report/model/types';
import { pluginErrors } from '../shared/errors';
import { nameInLabel } from '../shared/names/package-names';
import { toSlashes } from '../shared/slashes';
import { formatNumber } from '../shared/words';
import { readState } from '../state/file';
import { hasColour, print, type Command } from './command';
import { findProject, PROJECT_FLAGS } from './project';
import { suggestion } from './suggest';

const ANSWERS = 8;

export const why: Command = {
  summary: 'Say where a package or a module went, and why',
  operand: { name: 'module', usage: 'PACKAGE|PATH' },
  flags: {
    json: { help: 'Print the answers as JSON' },
    all: { help: 'Leave out no answer' },
    ...PROJECT_FLAGS,
  },
  remarks: [
    'A path may be a file or a folder, or just the end of one: src/cart.js, cart,',
    'lodash-es/debounce. The exit code is 1 if the build has no such module.',
  ],

  async run(given, terminal) {
    const [query, ...others] = given.get('module') ?? [];
    if (!query || others.length > 0)
      throw pluginErrors.badCommand(
        'why takes one package or path, as in: core-library why lodash.',
      );
    const project = await findProject(given, terminal);
    if (!project) return 1;

    const whole = reportOnAll(project.builds, readState(project.stateFile));
    const answers = splitReport(whole).flatMap((part, at) => {
      const context = path.resolve(
        path.dirname(project.stateFile),
        project.builds[at]?.folder ?? '',
      );
      const fromContext = toSlashes(
        path.relative(context, path.resolve(terminal.cwd(), toSlashes(query))),
      );
      return answersFor(findModules(part.modules, query, fromContext), part);
    });
    const screen = new Screen(hasColour(terminal));
    if (answers.length === 0) {
      const known = whole.modules.flatMap(({ path: file, package: label }) =>
        label ? [label, file] : [file, file.replace(/^\.\//, '')],
      );
      const lines = [
        `The last build ships no package or module "${query}".`,
        suggestion(query, new Set(known)).trim(),
      ];
      print(
        terminal.stderr,
        lines.filter(Boolean).flatMap((line) => screen.paragraph(line)),
      );
      return 1;
    }
    if (given.has('json')) {
      terminal.stdout.write(toJson({ version: REPORT_VERSION, answers }));
      return 0;
    }

    const listed = given.has('all') ? answers : answers.slice(0, ANSWERS);
    const blocks = listed.map((answer) => [
      ...describeAnswer(answer, screen),
      ...(whole.builds.length > 1 ? screen.paragraph(answer.build, '  build    ') : []),
    ]);
    const more = answers.length - listed.length;
    if (more > 0) blocks.push([`And ${formatNumber(more)} more. --all shows them.`]);
    print(terminal.stdout, [blocks.map((lines) => lines.join('\n')).join('\n\n')]);
    return 0;
  },
};

/** Takes the strictest matcher that finds anything. `fromContext` is the query as a path from webpack's context. */
function findModules(modules: ModuleRow[], query: string, fromContext: string): ModuleRow[] {
  const plain = (name: string): string =>
    toSlashes(name)
      .replace(/^(.*\/)?node_modules\/|^\.\//s, '')
      .replace(/\/$/, '');
  const [typed, located] = [plain(query), plain(fromContext)];
  const withoutEnding = (file: string): string => file.replace(/(\/index)?\.\w+$/, '');
  const matchers: ((module: ModuleRow, file: string) => boolean)[] = [
    ({ package: label }) => label !== null && [label, nameInLabel(label)].includes(typed),
    ({ name }, file) => name === query || file === located || file === typed,
    (_module, file) => [located, typed].includes(withoutEnding(file)),
    (_module, file) => [located, typed].some((folder) => file.startsWith(`${folder}/`)),
    (_module, file) => [file, withoutEnding(file)].some((each) => each.endsWith(`/${typed}`)),
  ];
  for (const matches of matchers) {
    const found = modules.filter((module) => matches(module, plain(module.path)));
    if (found.length > 0) return found;
  }
  return [];
}
