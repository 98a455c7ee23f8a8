import fs from 'node:fs';
import { toHtml } from '../report/formats/html';
import { toJson } from '../report/formats/json';
import { toMarkdown } from '../report/formats/markdown';
import { toText } from '../report/formats/terminal';
import { writeReport } from '../report/formats/write';
import { reportOnAll } from '../report/model';
import { parsePreviousReport } from '../report/model/parse-report';
import { describeCause, pluginErrors } from '../shared/errors';
import { readState } from '../state/file';
import { fileGiven, hasColour, print, shown, type Command } from './command';
import { FILE_WRITES_NOTE } from './compilers';
import { findProject, PROJECT_FLAGS } from './project';

const FORMS = ['json', 'markdown', 'html'];
const LIMIT_IN_MEGABYTES = 256;

export const report: Command = {
  summary: 'Show the bundles, pages and orphans, and what changed',
  flags: {
    json: { help: 'Print it as JSON' },
    markdown: { help: 'Print it as Markdown, for a pull request' },
    html: { value: 'FILE', help: 'Write it as one page that works offline' },
    against: { value: 'FILE', help: 'Compare with an earlier --json report' },
    all: { help: 'Cut no table short' },
    ...PROJECT_FLAGS,
  },
  remarks: [
    'It shows the last production build on this machine. If there is none, it builds',
    'and emits nothing. The exit code is 1 if that build fails.',
    ...FILE_WRITES_NOTE,
  ],

  async run(given, terminal) {
    const forms = FORMS.filter((form) => given.has(form));
    if (forms.length > 1)
      throw pluginErrors.badCommand(`Give only one of --${forms.join(' and --')}.`);
    const [against, html] = ['against', 'html'].map((flag) => fileGiven(flag, given, terminal));
    const previousReportOf =
      against === undefined ? undefined : parsePreviousReport(readReport(against), against);
    const project = await findProject(given, terminal);
    if (!project) return 1;

    const whole = reportOnAll(project.builds, readState(project.stateFile), previousReportOf);
    const isWhole = given.has('all');
    if (html !== undefined) {
      writeReport(html, toHtml(whole), '--html');
      print(terminal.stdout, [`Wrote ${shown(html, terminal)}. Open it in a browser.`]);
    } else if (given.has('json')) terminal.stdout.write(toJson(whole));
    else if (given.has('markdown')) terminal.stdout.write(toMarkdown(whole, { isWhole }));
    else terminal.stdout.write(toText(whole, { hasColour: hasColour(terminal), isWhole }));
    return 0;
  },
};

function readReport(file: string): Buffer {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) throw new Error('there is no such file');
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (stats.size > LIMIT_IN_MEGABYTES * 1e6)
      throw new Error(`it is over ${LIMIT_IN_MEGABYTES} MB`);
    return fs.readFileSync(file);
  } catch (error) {
    throw pluginErrors.reportUnusable(file, describeCause(error));
  }
}
