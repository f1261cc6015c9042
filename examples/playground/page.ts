import type { Finding } from 'polaris-router';
import { evaluate } from './evaluate';
import type { LoadLibrary } from './library';
import { render } from './render';
import { fillForm, readForm, toFragment } from './state';

declare const loadLibrary: LoadLibrary;

/** Browsers limit calls of `history.replaceState`, so the address is written after a pause in typing. */
const PAUSE_MS = 400;

const form = document.getElementById('form') as HTMLFormElement;
let pendingShare: number | undefined;

async function show(): Promise<void> {
  render(await evaluate(readForm(form), loadLibrary), tryExample);
}

function share(): void {
  if (pendingShare === undefined) return;
  clearTimeout(pendingShare);
  pendingShare = undefined;
  history.replaceState(null, '', toFragment(readForm(form)));
}

function showAndShare(): void {
  void show();
  clearTimeout(pendingShare);
  pendingShare = window.setTimeout(share, PAUSE_MS);
}

function showShared(): void {
  fillForm(form, location.hash);
  void show();
}

function tryExample({ method = 'GET', example = '' }: Finding): void {
  fillForm(form, toFragment({ ...readForm(form), method, url: example }));
  showAndShare();
  document.getElementById('url')!.focus();
}

form.addEventListener('input', showAndShare);
form.addEventListener('submit', (event) => event.preventDefault());
addEventListener('hashchange', showShared);
// The user may be going to the address bar, to copy the address.
addEventListener('blur', share);
showShared();
