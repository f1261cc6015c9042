// An ordinary Express app with a mistake in it, for `polaris-router check` to find.
const express = require('express');

const showUser = (req, res) => res.json(req.params);
const showMe = (req, res) => res.json({ id: 'me' });

const app = express();
app.get('/users/:id', showUser);
app.get('/users/me', showMe);
app.listen(3000, '127.0.0.1');
