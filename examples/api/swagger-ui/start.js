/* global SwaggerUIBundle */
// Unless it is turned off, the validator sends the document's URL to a public server.
SwaggerUIBundle({ url: 'openapi.json', dom_id: '#swagger-ui', validatorUrl: null });
