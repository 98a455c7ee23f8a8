import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describeCause, pluginErrors } from '../../shared/errors';

const OUTPUT_LIMIT_IN_MEGABYTES = 256;

export interface Commit {
  id: string;
  /** Seconds since 1970. */
  time: number;
  changes: FileChange[];
}

/** Paths are from the top of the repository. A side on which the file is missing has no blob. */
export interface FileChange {
  path: string;
  /** Differs from `path` after a move. */
  formerPath: string;
  blob?: string;
  formerBlob?: string;
}

export class Repository {
  private constructor(readonly top: string) {}

  /** Throws unless `folder` is in a repository that has its whole history. */
  static async containing(folder: string): Promise<Repository> {
    const answer = await git(folder, 'rev-parse', '--is-shallow-repository', '--show-toplevel');
    const [isShallow, top = ''] = answer.split('\n');
    if (isShallow === 'true') {
      throw pluginErrors.noHistory(
        'this is a shallow clone',
        'Run: git fetch --unshallow. In GitHub Actions, give actions/checkout "fetch-depth: 0".',
      );
    }
    if ((await git(top, 'rev-list', '-1', '--ignore-missing', 'HEAD', '--')) === '') {
      throw pluginErrors.noHistory(
        'the branch has no commit yet',
        'Run it once the site has some.',
      );
    }
    return new Repository(top);
  }

  /** Newest first, back from the last commit. A merged branch counts as one commit, as it ships as one. */
  async commits(days: number, most: number): Promise<Commit[]> {
    const log = ['log', '--first-parent', '--no-show-signature', '--no-color'];
    const last = Number(await git(this.top, ...log, '-1', '--format=%ct'));
    const since = `--max-age=${Math.max(0, last - days * 86_400)}`;
    const raw = ['-m', '--raw', '--root', '--no-abbrev', '--find-renames', '-z', '--format=%ct %H'];
    const words = (await git(this.top, ...log, since, `-${most}`, ...raw, 'HEAD', '--')).split(
      '\0',
    );

    const commits: Commit[] = [];
    const blobOf = (id = ''): string | undefined => (/^0*$/.test(id) ? undefined : id);
    for (let index = 0; index < words.length; index++) {
      const word = words[index]?.trim() ?? '';
      const [, time, id] = /^(\d+) (\w+)$/.exec(word) ?? [];
      if (id) commits.push({ id, time: Number(time), changes: [] });
      if (!word.startsWith(':')) continue;
      const [, , before, after, status = ''] = word.split(' ');
      const formerPath = words[++index] ?? '';
      const path = /^[RC]/.test(status) ? (words[++index] ?? '') : formerPath;
      commits
        .at(-1)
        ?.changes.push({ path, formerPath, blob: blobOf(after), formerBlob: blobOf(before) });
    }
    return commits;
  }

  /** Those of the last commit. */
  async files(): Promise<string[]> {
    return (await git(this.top, 'ls-tree', '-r', '--name-only', '-z', 'HEAD')).split('\0');
  }

  /** The text of each file at a commit. Nothing for one that it lacks. */
  async read(commit: string, files: string[]): Promise<(string | undefined)[]> {
    if (files.length === 0) return [];
    const input = files.map((file) => `${commit}:${file.replaceAll('\n', '')}\n`).join('');
    const output = await run(this.top, ['cat-file', '--batch'], input);
    let at = 0;
    return files.map(() => {
      const start = output.indexOf('\n', at) + 1;
      const [, size] = /^\w+ \w+ (\d+)\n$/.exec(output.toString('utf8', at, start)) ?? [];
      at = size ? start + Number(size) + 1 : start;
      return size && output.toString('utf8', start, at - 1);
    });
  }
}

const git = async (folder: string, ...args: string[]): Promise<string> =>
  (await run(folder, args)).toString();

async function run(folder: string, args: string[], input?: string): Promise<Buffer> {
  const env = { ...process.env, LC_ALL: 'C' };
  const maxBuffer = OUTPUT_LIMIT_IN_MEGABYTES * 1e6;
  try {
    const running = promisify(execFile)('git', args, {
      cwd: folder,
      env,
      maxBuffer,
      encoding: 'buffer',
    });
    // If git has ended, its own error says why.
    running.child.stdin?.on('error', () => {}).end(input);
    return (await running).stdout;
  } catch (error) {
    const { code, stderr: output = '' } = error as { code?: unknown; stderr?: Buffer };
    const stderr = output.toString();
    if (code === 'ENOENT')
      throw pluginErrors.noHistory('git is not installed', 'Put it on the PATH.');
    if (code === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') {
      throw pluginErrors.noHistory(
        `it is over the limit of ${OUTPUT_LIMIT_IN_MEGABYTES} MB`,
        'Give fewer --days.',
      );
    }
    if (stderr.includes('not a git repository')) {
      throw pluginErrors.noHistory(
        `${folder} is not in a git repository`,
        'Run it in a clone of the site.',
      );
    }
    throw pluginErrors.noHistory('git failed', `It said: ${stderr.trim() || describeCause(error)}`);
  }
}
