import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describeCause, problems } from '../problems';

const OUTPUT_LIMIT_IN_MEGABYTES = 256;

export interface Commit {
  /** Seconds since 1970. */
  time: number;
  changes: Change[];
}

/** Paths are from the top of the repository. A side on which the file is missing has no blob. */
export interface Change {
  path: string;
  /** Differs from `path` after a move. */
  formerPath: string;
  blob?: string;
  formerBlob?: string;
}

export class Repository {
  private constructor(readonly top: string) {}

  /** Throws unless `folder` is in a repository that has its whole history. */
  static async around(folder: string): Promise<Repository> {
    const answer = await git(folder, 'rev-parse', '--is-shallow-repository', '--show-toplevel');
    const [isShallow, top = ''] = answer.split('\n');
    if (isShallow === 'true') {
      throw problems.noHistory(
        'this is a shallow clone',
        'Run: git fetch --unshallow. In GitHub Actions, give actions/checkout "fetch-depth: 0".',
      );
    }
    if ((await git(top, 'rev-list', '-1', '--ignore-missing', 'HEAD', '--')) === '') {
      throw problems.noHistory('the branch has no commit yet', 'Run it once the site has some.');
    }
    return new Repository(top);
  }

  /** Newest first, back from the last commit. A merged branch counts as one commit, as it ships as one. */
  async commits(days: number, most: number): Promise<Commit[]> {
    const log = ['log', '--first-parent', '--no-show-signature', '--no-color'];
    const last = Number(await git(this.top, ...log, '-1', '--format=%ct'));
    const since = `--max-age=${Math.max(0, last - days * 86_400)}`;
    const raw = ['-m', '--raw', '--root', '--no-abbrev', '--find-renames', '-z', '--format=%ct'];
    const words = (await git(this.top, ...log, since, `-${most}`, ...raw, 'HEAD', '--')).split(
      '\0',
    );

    const commits: Commit[] = [];
    const blobOf = (id = ''): string | undefined => (/^0*$/.test(id) ? undefined : id);
    for (let index = 0; index < words.length; index++) {
      const word = words[index]?.trim() ?? '';
      if (/^\d+$/.test(word)) commits.push({ time: Number(word), changes: [] });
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

  read(blob: string): Promise<string> {
    return git(this.top, 'cat-file', 'blob', blob);
  }
}

async function git(folder: string, ...args: string[]): Promise<string> {
  const env = { ...process.env, LC_ALL: 'C' };
  const maxBuffer = OUTPUT_LIMIT_IN_MEGABYTES * 1e6;
  try {
    return (await promisify(execFile)('git', args, { cwd: folder, env, maxBuffer })).stdout;
  } catch (error) {
    const { code, stderr = '' } = error as { code?: unknown; stderr?: string };
    if (code === 'ENOENT') throw problems.noHistory('git is not installed', 'Put it on the PATH.');
    if (code === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') {
      throw problems.noHistory(
        `it is over the limit of ${OUTPUT_LIMIT_IN_MEGABYTES} MB`,
        'Give fewer --days.',
      );
    }
    if (stderr.includes('not a git repository')) {
      throw problems.noHistory(
        `${folder} is not in a git repository`,
        'Run it in a clone of the site.',
      );
    }
    throw problems.noHistory('git failed', `It said: ${stderr.trim() || describeCause(error)}`);
  }
}
