import { listen } from '../listen';
import { app } from './app';

listen(app, 3000, (url) => {
  console.log(`Listening on ${url}
Swagger UI is at ${url}/docs/

Try:
  curl ${url}/users/me
  curl ${url}/users/2
  curl ${url}/users/second
  curl ${url}/users -H 'content-type: application/json' -d '{"name":"third"}'
  curl ${url}/users -H 'content-type: application/json' -d '{"name":""}'
  curl ${url}/files/docs/intro.md
  curl ${url}/commits/4f2a9c1
  curl ${url}/admin/stats
  curl ${url}/admin/stats -H 'authorization: Bearer demo'
  curl ${url}/users/me -X DELETE
  curl ${url}/docs/openapi.json`);
});
