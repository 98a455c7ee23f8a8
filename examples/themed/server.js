const http = require('node:http');
const sirv = require('sirv');

const PAGES = ['home', 'menu', 'booking', 'events'];
const THEMES = ['light', 'dark'];
const LOCALES = ['en', 'fr', 'de'];

const oneOf = (choices, given) => (choices.includes(given) ? given : choices[0]);

/** `filesOf(page, { theme, locale })` gives a page's URLs, as `tags()` does. */
function createServer(folder, filesOf) {
  const serveFile = sirv(folder, { maxAge: 31_536_000, immutable: true });
  return http.createServer((request, response) => {
    if (request.url.startsWith('/static/')) {
      request.url = request.url.slice('/static'.length);
      return serveFile(request, response);
    }
    const [pathname, query] = request.url.split('?');
    const given = new URLSearchParams(query);
    const theme = oneOf(THEMES, given.get('theme'));
    const locale = oneOf(LOCALES, given.get('lang'));
    const { js, css } = filesOf(oneOf(PAGES, pathname.slice(1)), { theme, locale });

    response.setHeader('Content-Type', 'text/html; charset=utf-8');
    response.end(`<!doctype html>
<html lang="${locale}" data-bs-theme="${theme}">
<title>The Quay</title>
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
${css.map((url) => `<link rel="stylesheet" href="${url}">`).join('\n')}
${js.map((url) => `<script defer src="${url}"></script>`).join('\n')}
<body></body>
</html>`);
  });
}

module.exports = { createServer, PAGES, THEMES, LOCALES };
