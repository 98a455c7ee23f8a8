import dayjs from 'dayjs';

export const locale = document.documentElement.lang;

// Both are in the one file that the server added for this language.
export const words = require(`../locales/${locale}.json`);
require(`dayjs/locale/${locale}.js`);

export const formatDay = (day) => dayjs(day).locale(locale).format('dddd D MMMM');
