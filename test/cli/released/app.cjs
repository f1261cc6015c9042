// The other files here are what the released command wrote for this one. Never write them again.
const express = require('express');
const { Router, adopt, named } = require('polaris-router');

const show = (req, res) => res.end();
const login = (req, res, next) => (req.headers.authorization ? next() : res.sendStatus(401));

const stock = express();
stock.get('/users/:id', show).get('/users/me', show);
stock.get('/me/:tab', login, show).get('/me/card', show);
stock.get(/\/api\/users$/, show).use('/api', show);
stock.use('/teams', express.Router().post('/:id', show).post('/new', show));

const router = Router();
router.get('/café/:a', named('menu'), show).get('/café/:b', show);
router.get(/^\/(a+)\1$/, show).get('/n/:id(\\d+)', show);
stock.use('/v2', router).listen(0);

for (const inferGuards of [true, false])
  adopt(express(), { syntax: 'express5', inferGuards })
    .get('/docs/*rest', login)
    .get('/docs/intro', show);
