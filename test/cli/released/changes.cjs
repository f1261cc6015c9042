// changes.baseline is what the released command wrote for this file. Never write it again.
const express = require('express');
const { adopt } = require('polaris-router');

const show = (req, res) => res.end();
const login = (req, res, next) => (req.headers.authorization ? next() : res.sendStatus(401));

// These changes had no keep then.
const stock = express();
stock.get('/same/:id', login, show).get('/same/me', login, show);
stock.get('/:org/billing', show).get('/acme/:page', show);
stock.get('/plain/:id', process.env.LOGIN ? [login, show] : show).get('/plain/me', show);

// The first route's change was reported with the last route, and is now with the second.
adopt(express()).get('/y/:a/:b', login, show).get('/y/:a/b', login, show).get('/y/a/:b', show);
