import dayjs from 'dayjs';
import sum from 'lodash-es/sum.js';

const ready = dayjs('2026-03-02').add(1, 'day').format('dddd');
document.querySelector('main').textContent = `€${sum([4, 5, 2])} to pay, ready on ${ready}`;
