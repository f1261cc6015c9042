/** The form's fields by name. A checkbox is `'on'` or `''`. */
export type State = Record<keyof typeof EXAMPLE, string>;

const EXAMPLE = {
  routes: [
    'GET /*',
    'MOUNT /users',
    '  USE /',
    '  GET /:name/:tab?',
    '  GET /:id(\\d+)/:tab?',
    '  GET /me',
    'GET /files/:name',
    'GET /files/:id',
  ].join('\n'),
  method: 'GET',
  url: '/users/42/posts',
  syntax: 'polaris',
  order: 'specificity',
  caseSensitive: '',
  strict: '',
  methodNotAllowed: '',
  acrossMounts: '',
  inferGuards: '',
};

const NAMES = Object.keys(EXAMPLE) as (keyof State)[];

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export function readForm(form: HTMLFormElement): State {
  const data = new FormData(form);
  return Object.fromEntries(NAMES.map((name) => [name, data.get(name) ?? ''])) as State;
}

/** A field keeps the example's value if the fragment lacks it, or has a value that its menu does not offer. */
export function fillForm(form: HTMLFormElement, fragment: string): void {
  const shared = new URLSearchParams(fragment.slice(1));
  for (const name of NAMES) {
    const field = form.elements.namedItem(name) as Field;
    const value = shared.get(name) ?? EXAMPLE[name];
    if (field.type === 'checkbox') (field as HTMLInputElement).checked = value === 'on';
    else field.value = value;
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.value = EXAMPLE[name];
  }
}

export function toFragment(state: State): string {
  return `#${new URLSearchParams(Object.entries(state).filter(([name, value]) => value || EXAMPLE[name as keyof State]))}`;
}
