import type { Finding } from 'polaris-router';
import { evaluate } from './evaluate';
import { render } from './render';
import { fillForm, readForm, toFragment } from './state';

const form = document.getElementById('form') as HTMLFormElement;

function show(): void {
  const state = readForm(form);
  render(state, evaluate(state), tryExample);
}

function showAndShare(): void {
  show();
  history.replaceState(null, '', toFragment(readForm(form)));
}

function showShared(): void {
  fillForm(form, location.hash);
  show();
}

function tryExample({ method = 'GET', example = '' }: Finding): void {
  fillForm(form, toFragment({ ...readForm(form), method, url: example }));
  showAndShare();
  document.getElementById('url')!.focus();
}

form.addEventListener('input', showAndShare);
form.addEventListener('submit', (event) => event.preventDefault());
addEventListener('hashchange', showShared);
showShared();
