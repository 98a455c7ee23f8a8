import { showPage } from '../shared/layout.js';
import { showCalendar } from '../shared/calendar.js';
import { formatDay } from '../shared/words.js';

const days = ['2031-05-09', '2031-05-23'];
const items = days.map((day) => `<li class="list-group-item">${formatDay(day)}</li>`);
showPage('events', `<ul class="list-group mb-3">${items.join('')}</ul><input class="d-none">`);
showCalendar('input', { mode: 'multiple', defaultDate: days });
