import flatpickr from 'flatpickr';
import 'flatpickr/dist/flatpickr.css';
import { locale } from './words.js';

// flatpickr has English built in, and no file for it.
const translation =
  locale === 'en' ? 'default' : require(`flatpickr/dist/l10n/${locale}.js`).default[locale];

export const showCalendar = (input, options) =>
  flatpickr(input, { inline: true, locale: translation, ...options });
