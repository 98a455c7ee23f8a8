import $ from 'jquery';
import { capitalize } from 'lodash-es';

const PAGES = ['home', 'orders', 'sales', 'stock', 'notes', 'deliveries'];

/** Draws the navigation, lets `fill` draw the page, and then marks the page as ready. */
export async function showPage(current, fill) {
  for (const page of PAGES) {
    $('<a>', { href: page === 'home' ? '/' : `/${page}.html`, text: capitalize(page) })
      .attr('aria-current', page === current ? 'page' : null)
      .appendTo('nav');
  }
  await fill(document.querySelector('main'));
  $('body').attr('data-ready', '');
}
