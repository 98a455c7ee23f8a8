import dayjs from 'dayjs';
import { marked } from 'marked';

const day = dayjs('2026-03-01').format('D MMMM');
document.querySelector('main').innerHTML = marked(`## Feeding a starter\n\nPosted on *${day}*`);
