import { showPage } from '../shared/layout.js';
import { showCalendar } from '../shared/calendar.js';
import './booking.css';

showPage('booking', '<input class="form-control mb-3">');
showCalendar('input', { defaultDate: '2031-05-02', altInput: true, altFormat: 'l j F' });
