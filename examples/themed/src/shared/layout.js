import 'bootstrap/dist/css/bootstrap.css';
import 'bootstrap/js/dist/dropdown.js';
import './theme.scss?light';
import './theme.scss?dark';
import './layout.css';
import { words } from './words.js';

const LANGUAGES = { en: 'English', fr: 'Français', de: 'Deutsch' };

function linkTo(page, changes) {
  const { lang, dataset } = document.documentElement;
  return `/${page}?${new URLSearchParams({ lang, theme: dataset.bsTheme, ...changes })}`;
}

export function showPage(page, content) {
  const links = ['menu', 'booking', 'events'].map(
    (each) => `<a class="nav-link" href="${linkTo(each)}">${words[each]}</a>`,
  );
  const choices = [
    ...Object.entries(LANGUAGES).map(([lang, name]) => [{ lang }, name]),
    ...['light', 'dark'].map((theme) => [{ theme }, words[theme]]),
  ].map(([change, name]) => `<a class="dropdown-item" href="${linkTo(page, change)}">${name}</a>`);

  document.body.innerHTML = `
    <nav class="navbar navbar-expand mb-4">
      <div class="container">
        <a class="navbar-brand" href="${linkTo('home')}">The Quay</a>
        <div class="navbar-nav me-auto">${links.join('')}</div>
        <div class="dropdown">
          <button class="btn btn-primary dropdown-toggle" data-bs-toggle="dropdown">${words.settings}</button>
          <div class="dropdown-menu">${choices.join('')}</div>
        </div>
      </div>
    </nav>
    <main class="container"><h1>${words[page]}</h1>${content}</main>`;
}
