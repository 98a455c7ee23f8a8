import { addDays, format, parseISO } from 'date-fns';
import { showPage } from '../shared/layout.js';
import { renderMarkdown } from '../shared/markdown.js';

showPage('home', (main) => {
  const reopening = format(addDays(parseISO('2026-04-03'), 4), 'EEEE d MMMM');
  main.innerHTML = renderMarkdown(
    `This is the back office of a made-up bakery.\n\nWe reopen on **${reopening}**.`,
  );
});
