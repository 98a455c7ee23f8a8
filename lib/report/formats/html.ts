/** The page, as one file that needs no other. Its code is in `report/client/`. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Report } from '../model/types';
import { escaped } from './json';

/** Without a report, the page asks the server of `core-library ui` for one. */
export function toHtml(report?: Report): string {
  const [script, style] = ['js', 'css'].map((ending) =>
    fs.readFileSync(path.join(__dirname, `../client/index.${ending}`), 'utf8'),
  ) as [string, string];
  const hashOf = (text: string): string =>
    `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    `connect-src ${report ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>Core library report</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. <code>core-library report</code> prints it as text.</noscript>
<div id="app"></div>
<script id="report" type="application/json">${escaped(JSON.stringify(report ?? null), /</g)}</script>
<script>${script}</script>
</body>
</html>
`;
}
