import { listen } from '../listen';
import { app } from './app';

listen(app, 3000, (url) => {
  console.log(`Listening on ${url}
Swagger UI is at ${url}/docs/

Try these. The first is answered by /users/me, although /users/:name is declared before it.
  curl ${url}/users/me
  curl ${url}/users/2
  curl ${url}/users/second
  curl '${url}/users?limit=1'
  curl ${url}/users -H 'content-type: application/json' -d '{"name":"third"}'
  curl ${url}/users -H 'content-type: application/json' -d '{"name":""}'
  curl ${url}/login -H 'content-type: application/json' -d '{"name":"first","password":"open sesame"}'
  curl ${url}/account -H 'authorization: Bearer demo'
  curl ${url}/feedback -d 'message=Nice&stars=5'
  curl ${url}/uploads -H 'authorization: Bearer demo' -F file=@LICENSE
  curl ${url}/uploads/docs/intro.md
  curl ${url}/files/docs/intro.md
  curl ${url}/commits/4f2a9c1
  curl ${url}/admin/stats
  curl ${url}/admin/stats -H 'authorization: Bearer demo'
  curl ${url}/users/me -X DELETE
  curl ${url}/docs/openapi.json`);
});
