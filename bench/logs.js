// How fast `core-library learn` reads logs, in how much memory, and how close it comes to the truth.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { WITHOUT_REFERRERS, WRITERS } = require('../__tests__/support/logs');
const { allDifferent, usual } = require('./made-up-traffic');
const { runRounds } = require('./rounds');
const { median, printTable } = require('./tables');

const ROUNDS = 3;
const MILLION = 1e6;
const SPEED_LINES = 2 * MILLION;
const BATCH = 10_000;
const BIN = path.join(__dirname, '../dist/cli/bin.js');
const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;
const COUNT_LINES = `
  let [input, lines] = [fs.createReadStream(process.argv[1]), 0];
  if (process.argv[1].endsWith('.gz')) input = input.pipe(zlib.createGunzip());
  readline.createInterface({ input }).on('line', () => lines++).on('close', () => console.log(lines));`;

const table = (rows) =>
  ['Page path,Views', ...rows.map(({ url }) => `${url},"1,024"`), ''].join('\n');
const { combined, IIS, CloudFront, Caddy, Traefik, Cloudflare } = WRITERS;
const FORMATS = {
  combined,
  'combined, gzipped': combined,
  IIS,
  CloudFront,
  ALB: WITHOUT_REFERRERS.ALB,
  Caddy,
  'nginx JSON': WRITERS['nginx JSON'],
  Traefik,
  Cloudflare,
  CSV: table,
};

const thousands = (amount) => Math.round(amount).toLocaleString('en-US');

function writeLog(site, { format = 'combined', lines, traffic = usual }) {
  const isPacked = format.endsWith('gzipped');
  const file = site.path(isPacked ? 'access.log.gz' : 'access.log');
  const truth = { hits: {}, visits: 0, returning: 0 };
  const requests = traffic(truth);
  const headLength = FORMATS[format]([]).length;
  fs.writeFileSync(file, '');
  for (let done = 0; done < lines; done += BATCH) {
    const batch = Array.from({ length: BATCH }, () => requests.next().value);
    const text = FORMATS[format](batch).slice(done === 0 ? 0 : headLength);
    fs.appendFileSync(file, isPacked ? gzipSync(text) : text);
  }
  return { file, truth };
}

function runNode(site, ...args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', PRINT_PEAK, ...args],
    { cwd: site.root, encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: (Number(stderr) * 1024) / 1e6, printed: JSON.parse(stdout) };
}

function learn(site, file, lines) {
  fs.rmSync(site.path('traffic.json'), { force: true });
  const flags = ['--json', '--config', 'logs.config.js', '--state', 'traffic.json'];
  const run = runNode(site, BIN, 'learn', file, ...flags);
  if (run.printed.lines !== lines || run.printed.skipped > 0)
    throw new Error(`${file} was misread`);
  return run;
}

function writeConfig(site) {
  const pages = fs.readdirSync(site.path('src/pages'));
  const config = {
    entry: Object.fromEntries(pages.map((file) => [path.parse(file).name, `./src/pages/${file}`])),
    output: { filename: '[name].[contenthash:8].js', publicPath: '/static/' },
  };
  site.write(
    'logs.config.js',
    `const { CoreLibraryPlugin } = require(${JSON.stringify(path.join(__dirname, '..'))});
    module.exports = { ...${JSON.stringify(config)}, plugins: [new CoreLibraryPlugin()] };`,
  );
}

function speed(site) {
  writeConfig(site);
  const rows = Object.keys(FORMATS).map((format) => {
    const { file } = writeLog(site, { format, lines: SPEED_LINES });
    const rounds = runRounds(ROUNDS, ['learn', 'readline'], (name) =>
      name === 'learn' ? learn(site, file, SPEED_LINES) : runNode(site, '-e', COUNT_LINES, file),
    );
    return [
      format,
      format.endsWith('gzipped') ? '' : thousands(fs.statSync(file).size / SPEED_LINES),
      thousands(SPEED_LINES / median(rounds.map((round) => round.learn.seconds))),
      median(rounds.map((round) => round.learn.seconds / round.readline.seconds)).toFixed(1),
    ];
  });
  printTable(
    'Two million lines',
    ['format', 'bytes a line', 'lines a second', 'time, as a ratio to readline'],
    rows,
  );
}

function memory(site) {
  writeConfig(site);
  const accuracy = [];
  const rows = Object.entries({ usual, 'all different': allDifferent }).flatMap(([name, traffic]) =>
    [1, 3, 10].map((millions) => {
      const lines = millions * MILLION;
      const { file, truth } = writeLog(site, { lines, traffic });
      const { seconds, megabytes, printed } = learn(site, file, lines);
      if (traffic === usual && millions === 10) accuracy.push(...compare(printed, truth));
      return [name, thousands(lines), thousands(lines / seconds), `${thousands(megabytes)} MB`];
    }),
  );
  printTable('Memory', ['traffic', 'lines', 'lines a second', 'peak memory'], rows);
  printTable('What ten million lines taught', ['', 'learned', 'true'], accuracy);
}

function compare({ hits, visits }, truth) {
  const views = Object.values(truth.hits).reduce((a, b) => a + b);
  return [
    ...Object.entries(truth.hits).map(([page, amount]) => [
      `views of ${page}`,
      thousands(hits[page] ?? 0),
      thousands(amount),
    ]),
    ['visits', thousands(visits.count), thousands(truth.visits)],
    ['pages a visit', visits.pages.toFixed(2), (views / truth.visits).toFixed(2)],
    ['returning', visits.returning.toFixed(2), (truth.returning / truth.visits).toFixed(2)],
  ];
}

module.exports = { 'log-speed': speed, 'log-memory': memory };
