// An app with Express 4's patterns. On Express 5 it starts only under `polaris-router/register`.
const express = require('express');

const show = (req, res) => res.json(req.params);

const app = express();
app.get('/orders/:id(\\d+)', show);
app.get('/files/*', show);
app.listen(3000, '127.0.0.1');
