import express from 'express';
import { Router } from 'polaris-router';
import { listen } from '../listen';
import { bundleLibrary, bundlePage } from './bundle';

async function main(): Promise<void> {
  const [library, page] = await Promise.all([bundleLibrary(), bundlePage()]);

  const router = Router()
    .use((_req, res, next) => {
      res.set('Content-Security-Policy', "default-src 'self'; img-src data:");
      next();
    })
    .get('/', (_req, res) => res.sendFile('index.html', { root: __dirname }))
    .get('/style.css', (_req, res) => res.sendFile('style.css', { root: __dirname }))
    .get('/library.js', (_req, res) => res.type('js').send(library))
    .get('/page.js', (_req, res) => res.type('js').send(page));

  listen(express().use(router), 3001, (url) => console.log(`The playground is at ${url}`));
}

void main();
